// Generates the console's API types from the OpenAPI document of the sources as they are. Nothing is started.
import { NestFactory } from '@nestjs/core';
import { FastifyAdapter } from '@nestjs/platform-fastify';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import openapiTypeScript, { astToString } from 'openapi-typescript';
import { root } from './checkout/steps.mjs';
import { requireTypeScript } from './checkout/typescript.mjs';

const { ApiModule } = requireTypeScript('apps/api/src/api.module.ts');
const { openApiDocument } = requireTypeScript('apps/api/src/http/openapi.ts');

function controllersOf(module) {
  const [controllers, imports] = ['controllers', 'imports'].map((key) => Reflect.getMetadata(key, module) ?? []);
  return [...controllers, ...imports.flatMap(controllersOf)];
}

// The document needs only the routes. So the controllers are given no services, and a preview does not make them.
const controllers = controllersOf(ApiModule);
for (const controller of controllers) {
  for (const key of ['design:paramtypes', 'self:paramtypes']) Reflect.defineMetadata(key, [], controller);
}
const routes = { module: class Routes {}, controllers };
const app = await NestFactory.create(routes, new FastifyAdapter(), { preview: true, logger: ['error'] });
const types = await openapiTypeScript(openApiDocument(app), { defaultNonNullable: false });
const notice = '// Made by `npm run api-types`. Not committed.\n';
writeFileSync(join(root, 'apps/console/src/api/generated.d.ts'), notice + astToString(types));
