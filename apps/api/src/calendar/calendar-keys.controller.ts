import { covers, may, type Principal } from '@cw/core/access/roles';
import { fields, nullish, text } from '@cw/core/input/fields';
import { identifierSchema } from '@cw/core/configuration/index';
import { toIso } from '@cw/core/time';
import { now } from '@cw/runtime/clock';
import { SETTINGS, type Settings } from '@cw/runtime/settings';
import { CalendarKeyStore, type CalendarKey } from '@cw/store/calendar/calendar-keys';
import type { Page } from '@cw/store/database/pages';
import { time } from '@cw/store/findings/views';
import { Body, Controller, Inject, Param, Req } from '@nestjs/common';
import type { FastifyRequest } from 'fastify';
import { z } from 'zod';
import { Caller } from '../http/access';
import { pageSchema } from '../http/lists';
import { notFound, Problem } from '../http/problems';
import { Route } from '../http/route';

const MAX_KEYS = 100;

const keyRequest = fields(
  nullish({
    name: text(200).min(1),
    sites: z
      .array(identifierSchema, { error: "must list 1 to 1000 sites, or be left out for the token's" })
      .min(1)
      .max(1000),
  }),
);
type KeyRequest = z.infer<typeof keyRequest>;

const keySchema = z.object({
  id: z.string(),
  name: z.string(),
  sites: z.array(z.string()).nullable(),
  createdAt: time,
  createdBy: z.string(),
});
type KeyView = z.infer<typeof keySchema>;
const newKeySchema = keySchema.extend({
  key: z.string().describe('Shown only now.'),
  url: z.string().describe('The address for a calendar program.'),
});

function keyView({ id, name, sites, createdAt, createdBy }: CalendarKey): KeyView {
  return { id, name, sites, createdAt: toIso(createdAt), createdBy };
}

/** Everyone sees and revokes their own keys; an admin, all that are within the admin's sites. */
@Controller('v1/calendar-keys')
export class CalendarKeysController {
  constructor(
    private readonly keys: CalendarKeyStore,
    @Inject(SETTINGS) private readonly settings: Settings,
  ) {}

  @Route('POST', '', {
    needs: 'read',
    summary: 'Make a key that opens the calendar',
    answers: newKeySchema,
    status: 201,
  })
  async create(
    @Caller() caller: Principal,
    @Body({ schema: keyRequest }) body: KeyRequest,
    @Req() { protocol, host }: FastifyRequest,
  ): Promise<z.infer<typeof newKeySchema>> {
    const sites = body.sites ?? caller.sites;
    if (!covers(caller, sites))
      throw new Problem(403, `sites must be among this token's: ${caller.sites?.join(', ')}.`);
    if ((await this.keys.list(caller.id)).length >= MAX_KEYS)
      throw new Problem(409, `This token has ${MAX_KEYS} calendar keys. Revoke one first.`);
    const made = await this.keys.create(caller, { name: body.name ?? caller.name, sites }, now());
    const base = this.settings.CW_PUBLIC_URL?.replace(/\/+$/, '') ?? `${protocol}://${host}`;
    return { ...keyView(made), key: made.key, url: `${base}/v1/calendar.ics?key=${made.key}` };
  }

  @Route('GET', '', { needs: 'read', summary: 'List calendar keys', answers: pageSchema(keySchema) })
  async list(@Caller() caller: Principal): Promise<Page<KeyView>> {
    return { items: (await this.visibleTo(caller)).map(keyView), nextCursor: null };
  }

  @Route('DELETE', ':id', { needs: 'read', summary: 'Revoke a calendar key', status: 204 })
  async revoke(@Caller() caller: Principal, @Param('id') id: string): Promise<void> {
    const key = (await this.visibleTo(caller)).find((visible) => visible.id === id);
    if (!key) throw notFound('calendar key', id);
    await this.keys.revoke(caller, key, now());
  }

  private async visibleTo(caller: Principal): Promise<CalendarKey[]> {
    const keys = await this.keys.list(may(caller, 'administer') ? undefined : caller.id);
    return keys.filter(({ sites }) => covers(caller, sites));
  }
}
