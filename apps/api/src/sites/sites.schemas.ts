import { fields, nullish, text } from '@cw/core/input/fields';
import type { Shutdown } from '@cw/core/maintenance/shutdowns';
import { toIso } from '@cw/core/time';
import { time } from '@cw/store/findings/views';
import type { SiteRow } from '@cw/store/sites/sites';
import { IANAZone } from 'luxon';
import { z } from 'zod';
import { PAGING } from '../http/lists';

const MAX_SHUTDOWNS = 1000;

const stated = z
  .union([text(60), z.number()], { error: 'must be a date or a time' })
  .describe("A date (that whole day) or a time. Without an offset, it is in the site's time zone.");

export const siteBody = fields(
  nullish({
    name: text(200),
    timezone: text(100).refine((name) => IANAZone.isValidZone(name), 'must be an IANA name such as Europe/Berlin'),
    shutdowns: z
      .array(fields(nullish({ from: stated, to: stated, start: stated, end: stated, name: text(200) })), {
        error: `must list at most ${MAX_SHUTDOWNS} shutdowns, each as {from, to, name?}`,
      })
      .max(MAX_SHUTDOWNS),
    id: text(100).describe('Ignored, so that an answer can be sent back changed.'),
    couplings: z.number().describe('Ignored.'),
  }),
);
export type SiteBody = z.infer<typeof siteBody>;

const { limit, cursor, format } = PAGING;
export const sitesQuery = fields({ site: text(100).optional(), limit, cursor, format });
export type SitesQuery = z.infer<typeof sitesQuery>;

export const shutdownSchema = z.object({ from: time, to: time, name: z.string().nullable() });

export const siteSchema = z.object({
  id: z.string(),
  name: z.string().nullable(),
  timezone: z.string(),
  shutdowns: z.array(shutdownSchema),
  couplings: z.number().describe('How many it has.'),
});
export type SiteView = z.infer<typeof siteSchema>;

export function shutdownView({ from, to, name }: Shutdown): z.infer<typeof shutdownSchema> {
  return { from: toIso(from), to: toIso(to), name };
}

export function siteView(site: SiteRow): SiteView {
  return { ...site, shutdowns: site.shutdowns.map(shutdownView) };
}
