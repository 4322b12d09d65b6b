import { crc32 } from 'node:zlib';
import type { Rule } from '../engine/rule';
import type { RuleSet } from '../engine/rule-set';
import type { State } from '../engine/state';
import { UnreadableData } from '../readings/bytes';
import { SIGNALS } from '../readings/signals';
import { fromFormat1 } from './format-1';
import type { StoredState } from './stored-state';

/** Of the engine's part. A rule's memory has the rule's own version, and changes without this one. */
export const CHECKPOINT_FORMAT = 2;

export function toCheckpoint(state: State, rules: RuleSet): StoredState & { checksum: number } {
  const { at, values, valueTimes, zeroNm, waiting, episodes } = state;
  const stored: StoredState = { at, values, valueTimes, zeroNm, waiting, episodes, memories: {} };
  state.memories.forEach((memory, index) => {
    const { id, version } = rules.all[index];
    if (memory !== null) stored.memories[id] = { version, memory: memory as Record<string, unknown> };
  });
  return { ...stored, checksum: crc32(JSON.stringify(stored)) };
}

/** The state in a checkpoint of any release, as today's rules need it. Throws UnreadableData if it is damaged. */
export function fromCheckpoint(format: number, body: unknown, readings: number, rules: RuleSet): State {
  const stored = format === 1 ? fromFormat1(body) : checked(format, body);
  const memories = rules.all.map((rule) => carried(rule, stored.memories[rule.id]));
  return {
    at: stored.at,
    readings,
    values: SIGNALS.map((_, signal) => stored.values[signal] ?? 0),
    valueTimes: SIGNALS.map((_, signal) => stored.valueTimes[signal] ?? 0),
    zeroNm: stored.zeroNm,
    waiting: stored.waiting,
    episodes: stored.episodes.map((episode) => ({ ...episode, rule: rules.find(episode.alert)?.rule.id ?? '' })),
    memories: memories.slice(0, memories.findLastIndex((memory) => memory !== null) + 1),
  };
}

function checked(format: number, body: unknown): StoredState {
  if (format !== CHECKPOINT_FORMAT) throw new UnreadableData(`the checkpoint has the unknown format ${format}`);
  const { checksum, ...stored } = (body ?? {}) as StoredState & { checksum?: number };
  if (checksum !== crc32(JSON.stringify(stored))) throw new UnreadableData('the checkpoint is damaged');
  return stored;
}

function carried(rule: Rule, stored: StoredState['memories'][string] | undefined): unknown {
  if (!stored || !rule.memory) return null;
  if (stored.version !== rule.version && rule.carryForward) return rule.carryForward(stored.memory, stored.version);
  const memory = rule.memory() as Record<string, unknown>;
  for (const name in memory) if (name in stored.memory) memory[name] = stored.memory[name];
  return memory;
}
