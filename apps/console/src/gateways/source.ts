import { get, path, send } from '../api/http';
import type { Item } from '../api/types';

export type Source = Item<'/v1/sources'>;
export type Mapping = Exclude<Source['tags'][string], unknown[]>;
export type TagMapping = Mapping & { tag: string };

export type TagValue = Item<'/v1/unmapped-tags'>['value'];

export function mappingsOf({ tags }: Source): TagMapping[] {
  return Object.entries(tags).flatMap(([tag, entry]) => [entry].flat().map((mapping) => ({ ...mapping, tag })));
}

export function labelsText(where: Record<string, string> = {}): string {
  return Object.entries(where)
    .map(([label, value]) => `${label}=${value}`)
    .join(', ');
}

/** A source is saved whole, so it is read again first: a colleague may have mapped a tag since the page was drawn. */
export async function changeSource(
  id: string,
  change: Partial<Pick<Source, 'site' | 'format' | 'topic' | 'timePath' | 'time' | 'timezone'>>,
  edit = (mappings: TagMapping[]): TagMapping[] => mappings,
): Promise<void> {
  const route = path`v1/sources/${id}`;
  const source = await get<Source>(route);
  const tags = new Map<string, Mapping | Mapping[]>();
  for (const { tag, ...mapping } of edit(mappingsOf(source)))
    tags.set(tag, tags.has(tag) ? [tags.get(tag)!, mapping].flat() : mapping);
  await send('PUT', route, { ...source, ...change, tags: Object.fromEntries(tags) });
}
