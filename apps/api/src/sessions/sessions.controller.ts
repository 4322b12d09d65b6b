import { fields, text } from '@cw/core/input/fields';
import { now } from '@cw/runtime/clock';
import { SETTINGS, type Settings } from '@cw/runtime/settings';
import { PeopleStore } from '@cw/store/people/people';
import { principalOf, type Person } from '@cw/store/people/person';
import { SessionStore } from '@cw/store/people/sessions';
import { Body, Controller, Delete, Get, Header, Inject, Post, Req, Res, UseGuards } from '@nestjs/common';
import type { CanActivate } from '@nestjs/common';
import { ApiExcludeController } from '@nestjs/swagger';
import type { FastifyReply, FastifyRequest } from 'fastify';
import type { z } from 'zod';
import { Needs } from '../http/access';
import { Problem } from '../http/problems';
import { hashPassword, passwordSchema } from '../people/passwords';
import { nameSchema, nameTaken, personView, type PersonView } from '../people/people.schemas';
import { clearSession, refuseCrossSite, sessionSecret, setSession } from './cookies';
import { PasswordCheck } from './password-check';

const login = fields({ name: text(100), password: text(200) });
const link = fields({ key: text(100) });
const firstAdmin = fields({ key: text(100), name: nameSchema, password: passwordSchema });
const newPassword = fields({ currentPassword: text(200), password: passwordSchema });

interface SessionView {
  person: PersonView | null;
  /** Whether the first admin is yet to be created. */
  needsFirstAdmin?: boolean;
}

const FROM_THE_CONSOLE: CanActivate = {
  canActivate(context) {
    refuseCrossSite(context.switchToHttp().getRequest<FastifyRequest>());
    return true;
  },
};
const Reply = Res({ passthrough: true });

function spentLink(): Problem {
  return new Problem(403, 'This link has been used or has expired. Sign in, or restart the service for a new link.');
}

/** How the console signs people in and out. Programs use tokens, so this is no part of the API's reference. */
@Controller('session')
@Needs('nothing')
@UseGuards(FROM_THE_CONSOLE)
@ApiExcludeController()
export class SessionsController {
  constructor(
    private readonly people: PeopleStore,
    private readonly sessions: SessionStore,
    private readonly passwords: PasswordCheck,
    @Inject(SETTINGS) private readonly settings: Settings,
  ) {}

  @Get()
  @Header('cache-control', 'no-store')
  async current(@Req() request: FastifyRequest): Promise<SessionView> {
    const person = await this.signedIn(request);
    return person ? { person: personView(person) } : { person: null, needsFirstAdmin: !(await this.people.hasAdmin()) };
  }

  @Post()
  async signIn(
    @Reply reply: FastifyReply,
    @Body({ schema: login }) { name, password }: z.infer<typeof login>,
  ): Promise<SessionView> {
    const person = await this.passwords.check(reply.request, reply, name, password);
    if (!person) throw new Problem(401, 'The name or the password is wrong.');
    return this.open(reply, person);
  }

  @Post('link')
  async follow(
    @Reply reply: FastifyReply,
    @Body({ schema: link }) { key }: z.infer<typeof link>,
  ): Promise<SessionView> {
    const person = (await this.people.findLink(key, now()))?.person;
    if (!person) throw spentLink();
    return this.open(reply, person);
  }

  @Post('first-admin')
  async createFirstAdmin(
    @Reply reply: FastifyReply,
    @Body({ schema: firstAdmin }) { key, name, password }: z.infer<typeof firstAdmin>,
  ): Promise<SessionView> {
    // Before the costly hash, which strangers are not to set going.
    if (!(await this.people.findLink(key, now()))) throw spentLink();
    const person = await this.people.createFirstAdmin(key, { name, passwordHash: await hashPassword(password) }, now());
    if (person === 'spent') throw spentLink();
    if (person === 'taken') throw nameTaken();
    return this.open(reply, person);
  }

  /** Ends the person's other sessions. */
  @Post('password')
  async changePassword(
    @Reply reply: FastifyReply,
    @Body({ schema: newPassword }) { currentPassword, password }: z.infer<typeof newPassword>,
  ): Promise<SessionView> {
    const ended = new Problem(401, 'The session has ended. Sign in again.');
    const person = await this.signedIn(reply.request);
    if (!person) throw ended;
    if (!(await this.passwords.check(reply.request, reply, person.name, currentPassword)))
      throw new Problem(403, 'The current password is wrong.', { field: 'currentPassword' });
    const change = { passwordHash: await hashPassword(password) };
    const unchanged = ({ revision }: Person): boolean => revision === person.revision;
    const changed = await this.people.change(principalOf(person), person.id, unchanged, change, now());
    if (!changed) throw ended;
    return this.open(reply, changed);
  }

  @Delete()
  async signOut(@Reply reply: FastifyReply): Promise<SessionView> {
    await this.close(reply.request);
    clearSession(reply, this.settings);
    return { person: null };
  }

  private async signedIn(request: FastifyRequest): Promise<Person | undefined> {
    const secret = sessionSecret(request);
    return secret ? this.sessions.identify(secret, now()) : undefined;
  }

  private async open(reply: FastifyReply, person: Person): Promise<SessionView> {
    await this.close(reply.request);
    setSession(reply, this.settings, person, await this.sessions.open(person, now()));
    return { person: personView(person) };
  }

  private async close(request: FastifyRequest): Promise<void> {
    const secret = sessionSecret(request);
    if (secret) await this.sessions.close(secret);
  }
}
