import { VERSION } from '@cw/runtime/package-files';
import type { INestApplication } from '@nestjs/common';
import { DocumentBuilder, SwaggerModule, type OpenAPIObject, type SchemaObject } from '@nestjs/swagger';

/** Reads only the routes' decorators, so the application need not have been started. */
export function openApiDocument(app: INestApplication): OpenAPIObject {
  const about = new DocumentBuilder()
    .setTitle('Coupling Watch')
    .setDescription('Condition monitoring for fleets of safety, gear and drum couplings.')
    .setVersion(VERSION)
    .addBearerAuth({ type: 'http', scheme: 'bearer', bearerFormat: 'token' });
  const document = SwaggerModule.createDocument(app, about.build());
  spellOutNull(document);
  return document;
}

/** In OpenAPI 3.0, `nullable` counts only beside a `type`, and does not let null past an `enum`. zod writes it regardless. */
function spellOutNull(node: unknown): void {
  if (typeof node !== 'object' || node === null) return;
  const schema = node as SchemaObject;
  if (schema.nullable === true && schema.anyOf) {
    schema.anyOf[0] = { ...schema.anyOf[0], nullable: true };
    delete schema.nullable;
  }
  if (schema.nullable === true && Array.isArray(schema.enum) && !schema.enum.includes(null)) schema.enum.push(null);
  Object.values(node).forEach(spellOutNull);
}
