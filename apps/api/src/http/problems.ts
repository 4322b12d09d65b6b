import { InvalidInput } from '@cw/core/invalid-input';
import { Refusal } from '@cw/core/payload/decoded';
import { Log } from '@cw/runtime/log';
import { isUnavailable } from '@cw/store/database/failures';
import { DamagedReadings } from '@cw/store/readings/stored-bytes';
import { TooLarge } from '@cw/tables/limits';
import { Catch, HttpException, type ArgumentsHost, type ExceptionFilter } from '@nestjs/common';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { STATUS_CODES } from 'node:http';
import { z } from 'zod';

export const problemSchema = z.object({
  type: z.string(),
  title: z.string(),
  status: z.number(),
  detail: z.string().describe('Names the field and the cure.'),
  field: z.string().optional(),
});

/** An answer other than success. `detail` tells the caller what to do; `members` extend the problem document. */
export class Problem extends Error {
  constructor(
    readonly status: number,
    detail: string,
    readonly members: object = {},
  ) {
    super(detail);
  }
}

/** Also for what exists on a site that the caller cannot see. */
export function notFound(what: string, id: string): Problem {
  return new Problem(404, `There is no ${what} ${JSON.stringify(id.slice(0, 100))} on the sites of this token.`);
}

export function found<Row>(row: Row | null | undefined, what: string, id: string): Row {
  if (row === null || row === undefined) throw notFound(what, id);
  return row;
}

function asProblem(error: unknown): Problem | undefined {
  if (error instanceof Problem) return error;
  if (error instanceof InvalidInput) return new Problem(422, error.message, { field: error.field });
  if (error instanceof Refusal) return new Problem(error.reason === 'too-large' ? 413 : 400, error.message);
  if (error instanceof TooLarge) return new Problem(413, error.message);
  if (error instanceof DamagedReadings) return new Problem(500, error.message);
  if (error instanceof HttpException) {
    const status = error.getStatus();
    return new Problem(status, status === 404 ? `${error.message}. The routes are listed at /docs.` : error.message);
  }
  const { statusCode = 500, message } = error as { statusCode?: number; message: string };
  if (statusCode >= 400 && statusCode < 500) return new Problem(statusCode, message);
  return isUnavailable(error) ? new Problem(503, 'The database is not available. Try again shortly.') : undefined;
}

export function sendProblem(reply: FastifyReply, { status, message, members }: Problem): void {
  if (status === 401) reply.header('www-authenticate', 'Bearer');
  void reply
    .status(status)
    .type('application/problem+json')
    .send({ type: 'about:blank', title: STATUS_CODES[status], status, detail: message, ...members });
}

/** Answers every failure with an RFC 9457 problem document. */
@Catch()
export class ProblemFilter implements ExceptionFilter {
  constructor(private readonly log: Log) {}

  catch(error: unknown, host: ArgumentsHost): void {
    const request = host.switchToHttp().getRequest<FastifyRequest>();
    const problem = asProblem(error) ?? new Problem(500, "The request failed. The service's log has the cause.");
    if (problem.status >= 500 && !(error instanceof Problem))
      this.log.error(error, 'A request failed', { method: request.method, route: request.routeOptions.url });
    sendProblem(host.switchToHttp().getResponse<FastifyReply>(), problem);
  }
}
