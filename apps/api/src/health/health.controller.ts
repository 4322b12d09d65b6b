import { Health, type Readiness } from '@cw/runtime/health';
import { Controller, Get } from '@nestjs/common';
import { ApiOkResponse, ApiOperation } from '@nestjs/swagger';
import { z } from 'zod';
import { Needs } from '../http/access';
import { Problem } from '../http/problems';

const readySchema = z.object({ status: z.literal('ready'), checks: z.record(z.string(), z.string()) });

@Controller('health')
@Needs('nothing')
export class HealthController {
  constructor(private readonly health: Health) {}

  @Get('live')
  @ApiOperation({ summary: 'Whether the process answers' })
  @ApiOkResponse({ description: 'Success', standardSchema: z.object({ status: z.literal('live') }) })
  live(): { status: 'live' } {
    return { status: 'live' };
  }

  @Get('ready')
  @ApiOperation({ summary: 'Whether the process can do its work; 503 if not' })
  @ApiOkResponse({ description: 'Success', standardSchema: readySchema })
  async ready(): Promise<{ status: 'ready' } & Pick<Readiness, 'checks'>> {
    const { ready, checks } = await this.health.read();
    if (ready) return { status: 'ready', checks };
    const down = Object.keys(checks).filter((name) => checks[name] === 'down');
    throw new Problem(503, `Not ready: ${down.join(', ')}. The service's log has the cause.`, { checks });
  }
}
