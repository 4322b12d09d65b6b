import { check } from '@cw/core/input/fields';
import { applyDecorators } from '@nestjs/common';
import { RouteConfig } from '@nestjs/platform-fastify';
import { ApiBody, ApiConsumes, ApiQuery } from '@nestjs/swagger';
import type { FastifyInstance, FastifyRequest } from 'fastify';
import { createWriteStream } from 'node:fs';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { z } from 'zod';
import { Problem } from './problems';

const MAX_JSON_BYTES = 1024 * 1024;
const MAX_JSON_DEPTH = 32;

/** The route reads its own body, after the caller has been checked. */
export const OwnBody = (): MethodDecorator => RouteConfig({ ownBody: true });

/** The route takes a file, with these options in its query. */
export function TakesFile(
  description: string,
  options: readonly { name: string; description: string }[],
): MethodDecorator {
  return applyDecorators(
    OwnBody(),
    ApiConsumes('application/json', 'text/csv', 'application/octet-stream'),
    ApiBody({ description, schema: {} }),
    ...options.map((option) =>
      ApiQuery({ name: option.name, description: option.description, required: false, type: String }),
    ),
  );
}

export const DRY_RUN = { name: 'dryRun', description: 'true answers as the import would, and changes nothing' };

/** The option DRY_RUN, and the others. */
export function splitDryRun(request: FastifyRequest): { dryRun: boolean; query: Record<string, string> } {
  const { dryRun = 'false', ...query } = request.query as Record<string, string>;
  return { dryRun: check(z.stringbool({ error: 'must be true or false' }), dryRun || 'true', 'dryRun'), query };
}

/** Any other body is JSON, whatever its content type says: curl calls it a form unless told otherwise. */
export function parseBodies(fastify: FastifyInstance): void {
  fastify.removeAllContentTypeParsers();
  fastify.addContentTypeParser('*', async (request: FastifyRequest) => {
    if ((request.routeOptions.config as { ownBody?: boolean }).ownBody) return undefined;
    const text = new TextDecoder().decode(await readBody(request, MAX_JSON_BYTES));
    if (text.trim() === '') return undefined;
    let body: unknown;
    try {
      body = JSON.parse(text);
    } catch (error) {
      throw new Problem(400, `The body is not JSON: ${(error as Error).message}.`);
    }
    checkDepth(body, 1);
    return body;
  });
}

function checkDepth(value: unknown, depth: number): void {
  if (typeof value !== 'object' || value === null) return;
  if (depth > MAX_JSON_DEPTH) throw new Problem(400, `The body is nested more than ${MAX_JSON_DEPTH} levels deep.`);
  for (const inner of Object.values(value)) checkDepth(inner, depth + 1);
}

async function* chunksOf({ raw, headers }: FastifyRequest, maxBytes: number): AsyncGenerator<Buffer> {
  const tooLarge = (): Problem => {
    // The rest is let go by, so that the sender gets to read the answer.
    raw.resume();
    return new Problem(413, `The body is larger than ${maxBytes / 1024 / 1024} MiB. Send it in parts.`);
  };
  if (Number(headers['content-length']) > maxBytes) throw tooLarge();
  let bytes = 0;
  for await (const chunk of raw.iterator({ destroyOnReturn: false }) as AsyncIterable<Buffer>) {
    if ((bytes += chunk.length) > maxBytes) break;
    yield chunk;
  }
  if (bytes > maxBytes) throw tooLarge();
}

export async function readBody(request: FastifyRequest, maxBytes: number): Promise<Buffer> {
  const chunks: Buffer[] = [];
  for await (const chunk of chunksOf(request, maxBytes)) chunks.push(chunk);
  return Buffer.concat(chunks);
}

/** Keeps the body in a temporary file for as long as `use` runs. */
export async function withBodyFile<Result>(
  request: FastifyRequest,
  maxBytes: number,
  use: (path: string) => Promise<Result>,
): Promise<Result> {
  const folder = await mkdtemp(join(tmpdir(), 'coupling-watch-upload-'));
  try {
    const path = join(folder, 'body');
    await pipeline(chunksOf(request, maxBytes), createWriteStream(path));
    return await use(path);
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}
