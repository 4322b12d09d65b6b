import { covers, ROLES, type Principal } from '@cw/core/access/roles';
import { fields, oneOf, text } from '@cw/core/input/fields';
import { identifierSchema } from '@cw/core/configuration/index';
import { toIso } from '@cw/core/time';
import { now } from '@cw/runtime/clock';
import type { Page } from '@cw/store/database/pages';
import { TokenStore, type TokenHolder } from '@cw/store/tokens/tokens';
import { Body, Controller, Param } from '@nestjs/common';
import { z } from 'zod';
import { Caller } from '../http/access';
import { pageSchema } from '../http/lists';
import { found, Problem } from '../http/problems';
import { Route } from '../http/route';

export const grantSchema = fields({
  name: text(200).min(1),
  role: oneOf(ROLES),
  sites: z
    .array(identifierSchema, { error: 'must list 1 to 1000 sites, or be left out for all' })
    .min(1)
    .max(1000)
    .nullish(),
});
type Grant = z.infer<typeof grantSchema>;

/** Nobody grants more than they have. */
export function checkCovers(caller: Principal, sites: string[] | null): void {
  if (!covers(caller, sites))
    throw new Problem(403, `sites must be given, and be among your own: ${caller.sites?.join(', ')}.`);
}

const tokenSchema = z.object({
  id: z.string(),
  name: z.string(),
  role: z.enum(ROLES),
  sites: z.array(z.string()).nullable(),
  createdAt: z.iso.datetime(),
});
type TokenView = z.infer<typeof tokenSchema>;
const newTokenSchema = tokenSchema.extend({ token: z.string().describe('Shown only now.') });

function tokenView<Holder extends TokenHolder>(holder: Holder): Omit<Holder, 'createdAt'> & { createdAt: string } {
  return { ...holder, createdAt: toIso(holder.createdAt) };
}

/** An admin who is confined to some sites sees and makes only tokens within them. */
@Controller('v1/tokens')
export class TokensController {
  constructor(private readonly tokens: TokenStore) {}

  @Route('POST', '', { needs: 'administer', summary: 'Make a token', answers: newTokenSchema, status: 201 })
  async create(
    @Caller() caller: Principal,
    @Body({ schema: grantSchema }) { name, role, sites = null }: Grant,
  ): Promise<TokenView> {
    checkCovers(caller, sites);
    return tokenView(await this.tokens.create({ name, role, sites }, now(), caller));
  }

  @Route('GET', '', { needs: 'administer', summary: 'List tokens', answers: pageSchema(tokenSchema) })
  async list(@Caller() caller: Principal): Promise<Page<TokenView>> {
    return {
      items: (await this.tokens.list()).filter(({ sites }) => covers(caller, sites)).map(tokenView),
      nextCursor: null,
    };
  }

  @Route('DELETE', ':id', {
    needs: 'administer',
    summary: 'Revoke a token and close its MQTT connections',
    status: 204,
  })
  async revoke(@Caller() caller: Principal, @Param('id') id: string): Promise<void> {
    const token = found(
      (await this.list(caller)).items.find((token) => token.id === id),
      'token',
      id,
    );
    await this.tokens.revoke(token, now(), caller);
  }
}
