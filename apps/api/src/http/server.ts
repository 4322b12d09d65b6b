import { Log } from '@cw/runtime/log';
import type { Settings } from '@cw/runtime/settings';
import { Database } from '@cw/store/database/database';
import { SessionStore } from '@cw/store/people/sessions';
import { TokenStore } from '@cw/store/tokens/tokens';
import { fastifyCookie } from '@fastify/cookie';
import { Reflector } from '@nestjs/core';
import { FastifyAdapter, type NestFastifyApplication } from '@nestjs/platform-fastify';
import { SwaggerModule } from '@nestjs/swagger';
import type { FastifyInstance, FastifyReply } from 'fastify';
import { AccessGuard } from './access';
import { parseBodies } from './bodies';
import { serveConsole } from './console';
import { openApiDocument } from './openapi';
import { Problem, ProblemFilter, sendProblem } from './problems';
import { SchemaPipe } from './validation';

export function httpAdapter({ CW_TLS_CERT_FILE: cert, CW_TLS_KEY_FILE: key }: Settings): FastifyAdapter {
  return new FastifyAdapter({
    ...(cert && { https: { cert, key } }),
    routerOptions: { maxParamLength: 1000, ignoreTrailingSlash: true },
    forceCloseConnections: true,
    requestTimeout: 30 * 60_000,
    frameworkErrors: (error: Error, _request: unknown, reply: unknown) =>
      sendProblem(reply as FastifyReply, new Problem(400, `${error.message}.`)),
  });
}

/** What holds for every HTTP route. It is set on the application, so that the MQTT and Kafka handlers stay clear of it. */
export function setUpHttp(app: NestFastifyApplication, { withDocs }: { withDocs: boolean }): void {
  const log = app.get(Log);
  // Nest brings its own copy of Fastify, whose types do not know of the plugins.
  const fastify = app.getHttpAdapter().getInstance() as unknown as FastifyInstance;
  parseBodies(fastify);
  void fastify.register(fastifyCookie);
  fastify.addHook('onRequest', (request, reply, done) => {
    reply.header('x-content-type-options', 'nosniff');
    if (request.url.includes('%00')) return sendProblem(reply, new Problem(400, 'The URL has a NUL character (%00).'));
    done();
  });
  fastify.addHook('onResponse', ({ method, routeOptions }, { statusCode, elapsedTime }, done) => {
    log.debug('Answered a request', {
      method,
      route: routeOptions.url,
      status: statusCode,
      ms: Math.round(elapsedTime),
    });
    done();
  });
  app.useGlobalFilters(new ProblemFilter(log));
  app.useGlobalGuards(new AccessGuard(app.get(Reflector), app.get(TokenStore), new SessionStore(app.get(Database))));
  app.useGlobalPipes(new SchemaPipe());
  if (!withDocs) return;

  serveConsole(fastify);
  SwaggerModule.setup('docs', app, () => openApiDocument(app), {
    jsonDocumentUrl: 'openapi.json',
    raw: ['json'],
    customSiteTitle: 'Coupling Watch API',
    swaggerOptions: { validatorUrl: null },
  });
}
