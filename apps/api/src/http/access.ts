import { may, rolesThatMay, type Permission, type Principal } from '@cw/core/access/roles';
import { now } from '@cw/runtime/clock';
import { principalOf } from '@cw/store/people/person';
import type { SessionStore } from '@cw/store/people/sessions';
import type { TokenStore } from '@cw/store/tokens/tokens';
import { createParamDecorator, SetMetadata, type CanActivate, type ExecutionContext } from '@nestjs/common';
import { Reflector } from '@nestjs/core';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { refuseCrossSite, sessionSecret } from '../sessions/cookies';
import { Problem } from './problems';

const NEEDS = Symbol('needs');
const RECHECK_SESSION_MS = 15_000;

type Request = FastifyRequest & { principal?: Principal };

export const Needs = (permission: Permission | 'nothing'): MethodDecorator & ClassDecorator =>
  SetMetadata(NEEDS, permission);

export const Caller = createParamDecorator(
  (_: unknown, context: ExecutionContext) => context.switchToHttp().getRequest<Request>().principal,
);

/** Guards every route. One that does not say what it needs is for admins. */
export class AccessGuard implements CanActivate {
  constructor(
    private readonly reflector: Reflector,
    private readonly tokens: TokenStore,
    private readonly sessions: SessionStore,
  ) {}

  async canActivate(context: ExecutionContext): Promise<boolean> {
    const targets = [context.getHandler(), context.getClass()];
    const needs = this.reflector.getAllAndOverride<Permission | 'nothing' | undefined>(NEEDS, targets) ?? 'administer';
    if (needs === 'nothing') return true;

    const request = context.switchToHttp().getRequest<Request>();
    // A proxy's own Basic credentials may come along with a session; a token, good or bad, always decides alone.
    const secret = /^Bearer\b/i.test(request.headers.authorization ?? '') ? undefined : sessionSecret(request);
    request.principal = secret
      ? await this.bySession(secret, request, context.switchToHttp().getResponse<FastifyReply>())
      : await this.byToken(request);
    if (may(request.principal, needs)) return true;
    throw new Problem(
      403,
      `The role ${request.principal.role} may not do this. It takes one of: ${rolesThatMay(needs).join(', ')}.`,
    );
  }

  private async byToken({ headers }: FastifyRequest): Promise<Principal> {
    const token = /^Bearer +(\S+) *$/i.exec(headers.authorization ?? '')?.[1];
    if (!token) throw new Problem(401, 'Send a token in the header "Authorization: Bearer TOKEN".');
    const principal = await this.tokens.identify(token);
    if (!principal) throw new Problem(401, 'The token is not known, or has been revoked. Ask an admin for a new one.');
    return principal;
  }

  private async bySession(secret: string, request: FastifyRequest, reply: FastifyReply): Promise<Principal> {
    refuseCrossSite(request);
    const person = await this.sessions.identify(secret, now());
    if (!person) throw new Problem(401, 'The session has ended. Sign in again.');
    reply.header('cache-control', 'no-store');

    // An answer that stays open, such as the event stream, must not outlive its session.
    const recheck = setInterval(() => {
      if (reply.raw.destroyed) return clearInterval(recheck);
      this.sessions.identify(secret, now()).then(
        (still) => still ?? reply.raw.destroy(),
        () => {},
      );
    }, RECHECK_SESSION_MS).unref();
    reply.raw.once('close', () => clearInterval(recheck));
    return principalOf(person);
  }
}
