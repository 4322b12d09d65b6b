/** MQTT topic filters: `+` stands for one level, and a final `#` for any number, none included. */

const MAX_LEVELS = 50;

/** What is wrong with a filter, reading on from its name; undefined if nothing is. */
export function filterFault(filter: string): string | undefined {
  const levels = filter.split('/');
  if (filter === '' || /\p{Cc}/u.test(filter)) return 'must not be empty or hold control characters';
  if (filter.startsWith('$')) return 'must not start with $. For a shared subscription, set CW_MQTT_SHARE_GROUP';
  if (levels.length > MAX_LEVELS) return `must have at most ${MAX_LEVELS} levels`;
  if (misplacesWildcard(filter)) return 'may have + only as a whole level, and # only as the whole last level';
  return undefined;
}

export function misplacesWildcard(filter: string): boolean {
  const levels = filter.split('/');
  return levels.some((level) => level.length > 1 && /[+#]/.test(level)) || levels.slice(0, -1).includes('#');
}

export function matches(filter: string, topic: string): boolean {
  if (topic.startsWith('$')) return false;
  return levelsOverlap(filter.split('/'), topic.split('/'));
}

/** Whether some topic matches both. */
export function overlap(one: string, other: string): boolean {
  return levelsOverlap(one.split('/'), other.split('/'));
}

function levelsOverlap(one: string[], other: string[]): boolean {
  for (let level = 0; level < one.length || level < other.length; level++) {
    const [a, b] = [one.at(level), other.at(level)];
    if (a === '#' || b === '#') return true;
    if (a === undefined || b === undefined || (a !== b && a !== '+' && b !== '+')) return false;
  }
  return true;
}

/** The narrowest filter that matches all that either does. */
function widened(one: string[], other: string[]): string[] {
  const levels: string[] = [];
  for (let level = 0; level < one.length || level < other.length; level++) {
    const [a, b] = [one.at(level) ?? '#', other.at(level) ?? '#'];
    if (a === '#' || b === '#') return [...levels, '#'];
    levels.push(a === b ? a : '+');
  }
  return levels;
}

export interface Cover {
  filter: string;
  members: string[];
}

/**
 * Filters that match all that the given ones do, and of which no two overlap. A broker may send a message once for
 * each subscription that it matches, and a value without a time of its own would then count twice.
 */
export function disjointCovers(filters: Iterable<string>): Cover[] {
  const covers: { levels: string[]; members: string[] }[] = [];
  for (const filter of new Set(filters)) {
    const cover = { levels: filter.split('/'), members: [filter] };
    for (let at; (at = covers.findIndex(({ levels }) => levelsOverlap(levels, cover.levels))) >= 0;) {
      const [{ levels, members }] = covers.splice(at, 1);
      cover.levels = widened(levels, cover.levels);
      cover.members.push(...members);
    }
    covers.push(cover);
  }
  return covers.map(({ levels, members }) => ({ filter: levels.join('/'), members }));
}

/** The product's own topics, which no source reads. */
export function isOwnTopic(topic: string): boolean {
  return /^cw\/(v1|state)(\/|$)/.test(topic);
}
