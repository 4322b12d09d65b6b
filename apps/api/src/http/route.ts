import { rolesThatMay, type Permission } from '@cw/core/access/roles';
import { applyDecorators, HttpCode, RequestMapping, RequestMethod } from '@nestjs/common';
import { ApiBearerAuth, ApiOperation, ApiResponse } from '@nestjs/swagger';
import type { z } from 'zod';
import { Needs } from './access';
import { problemSchema } from './problems';

interface Description {
  needs: Permission;
  summary: string;
  /** The schema of a JSON answer, or the media type of any other. Only a 204 has none. */
  answers?: z.ZodType | `${string}/${string}`;
  /** 200 unless given. */
  status?: number;
}

function contentOf(answers: Description['answers']): object {
  if (typeof answers !== 'string') return answers ? { standardSchema: answers } : {};
  return {
    content: { [answers]: { schema: { type: 'string', ...(!answers.startsWith('text/') && { format: 'binary' }) } } },
  };
}

/** A route with its permission and its entry in the OpenAPI document. */
export function Route(
  method: 'GET' | 'POST' | 'PUT' | 'PATCH' | 'DELETE',
  path: string,
  { needs, summary, answers, status = 200 }: Description,
): MethodDecorator {
  return applyDecorators(
    RequestMapping({ method: RequestMethod[method], path }),
    Needs(needs),
    HttpCode(status),
    ApiBearerAuth(),
    ApiOperation({ summary, description: `Roles: ${rolesThatMay(needs).join(', ')}.` }),
    ApiResponse({ status, description: 'Success', ...contentOf(answers) }),
    ApiResponse({ status: 'default', description: 'A problem document (RFC 9457)', standardSchema: problemSchema }),
  );
}
