import type { Principal } from '@cw/core/access/roles';
import { check, fields, text } from '@cw/core/input/fields';
import { DEAD_LETTER_REASONS } from '@cw/core/payload/decoded';
import { toIso } from '@cw/core/time';
import { mapPage } from '@cw/store/database/pages';
import { DeadLetterStore, type DeadLetter, type DeadLetterFilter } from '@cw/store/dead-letters/dead-letters';
import { Body, Controller, Query } from '@nestjs/common';
import { ApiBody } from '@nestjs/swagger';
import { isUtf8 } from 'node:buffer';
import { z } from 'zod';
import { Caller } from '../http/access';
import { LIST, listing, pageSchema, sitesFor, someOf, type Listing } from '../http/lists';
import { Route } from '../http/route';
import { RedeliveryService, redeliverySchema, type Redelivery } from './redelivery.service';

const lettersQuery = fields({
  ...LIST,
  id: text(100).optional(),
  source: text(100).optional(),
  reason: someOf(DEAD_LETTER_REASONS),
});
type LettersQuery = z.infer<typeof lettersQuery>;

const letterSchema = z.object({
  id: z.string(),
  topic: z.string(),
  site: z.string().nullable(),
  coupling: z.string().nullable(),
  source: z.string().nullable(),
  reason: z.enum(DEAD_LETTER_REASONS),
  detail: z.string(),
  payload: z.string().describe('As text. Of a message that is too large, only the start.'),
  payloadBase64: z.string().nullable().describe('The exact bytes, where they are not UTF-8.'),
  sizeBytes: z.number(),
  receivedAt: z.iso.datetime(),
});
type LetterView = z.infer<typeof letterSchema>;

function letterView({
  id,
  topic,
  site,
  couplingId,
  sourceId,
  reason,
  detail,
  payload,
  sizeBytes,
  receivedAt,
}: DeadLetter): LetterView {
  const bytes = Buffer.from(payload);
  return {
    ...{ id, topic, site, coupling: couplingId, source: sourceId, reason: reason as LetterView['reason'], detail },
    payload: bytes.toString(),
    payloadBase64: isUtf8(bytes) ? null : bytes.toString('base64'),
    sizeBytes,
    receivedAt: toIso(receivedAt),
  };
}

function filterOf(caller: Principal, query: LettersQuery): Omit<DeadLetterFilter, 'limit'> {
  return { ...query, sites: sitesFor(caller, query.site), reasons: query.reason };
}

@Controller('v1/dead-letters')
export class DeadLettersController {
  constructor(
    private readonly letters: DeadLetterStore,
    private readonly redelivery: RedeliveryService,
  ) {}

  @Route('GET', '', { needs: 'read', summary: 'Messages that could not be used', answers: pageSchema(letterSchema) })
  list(
    @Caller() caller: Principal,
    @Query({ schema: lettersQuery }) query: LettersQuery,
  ): Promise<Listing<LetterView>> {
    return listing(query, letterSchema.keyof().options, async (paging) =>
      mapPage(await this.letters.list({ ...filterOf(caller, query), ...paging }), letterView),
    );
  }

  @Route('POST', 'replay', { needs: 'configure', summary: 'Try dead letters again', answers: redeliverySchema })
  @ApiBody({ required: false, description: 'The filters may also come as JSON.', schema: { type: 'object' } })
  replay(
    @Caller() caller: Principal,
    @Query({ schema: lettersQuery }) query: LettersQuery,
    @Body() body: unknown,
  ): Promise<Redelivery> {
    return this.redelivery.replay(
      caller,
      filterOf(caller, { ...query, ...check(lettersQuery, body ?? {}, 'The body') }),
    );
  }
}
