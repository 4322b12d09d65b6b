import { Tail } from '@cw/core/engine/tail';
import { merge, newValues, rowAfter, slice, type Readings } from '@cw/core/readings/readings';
import { newInboxRow } from '@cw/store/inbox/inbox';
import { END } from '@cw/store/readings/reading-store';
import type { Changes } from '../recording/changes';
import type { CouplingRuntime } from './coupling-runtime';
import { noteHandReadings, watchPause } from './interventions';
import type { Loaded } from './load';
import { SetAside } from './set-aside';
import { checkSilence, hearAll } from './silence';
import { takeIn } from './take-in';
import type { Replayed, Work } from './work';

/** Does one coupling's work in memory, and adds what must be written to `changes`. */
export function processCoupling(runtime: CouplingRuntime, work: Work, loaded: Loaded, changes: Changes): void {
  const { facts } = runtime;
  const { replayed } = work;
  const { stored, upgrade } = loaded;
  if (upgrade) {
    changes.judging.push({ couplingId: facts.id, rules: upgrade });
    if (upgrade.upgradedAt > 0 && !replayed) changes.checkpoint(runtime, runtime.tail.checkpoint);
  }
  const inbox = replayed ? adopt(runtime, replayed, loaded, changes) : loaded.inbox;
  const reach = { id: facts.id, start: runtime.tail.start, upgradedAt: facts.rules!.upgradedAt };
  const { arrived, deliveries, replayPending, byHand } = takeIn(reach, work, inbox, changes);

  noteHandReadings(runtime, byHand, changes);
  const toStore = fold(runtime, arrived, stored, changes);
  changes.store(runtime, toStore);
  hearAll(runtime, deliveries, toStore, changes);
  watchPause(runtime, deliveries, toStore.times.length > 0, changes);
  if (work.nudgedAt !== undefined) {
    checkSilence(runtime, work.nudgedAt, changes);
    if (replayed || !replayPending) changes.toPlan.add(runtime);
  }
  if (stored || work.nudgedAt !== undefined) changes.statusDue.add(runtime);
  if (replayPending) changes.toReplay.add(runtime);
  changes.judged.push(runtime);
}

/** Returns the readings to store: the new ones within the tail's reach, and all that are older. */
function fold(runtime: CouplingRuntime, arrived: Readings, stored: Readings | undefined, changes: Changes): Readings {
  const { tail } = runtime;
  const late = rowAfter(arrived, tail.start);
  const recent = late === 0 ? arrived : slice(arrived, late);
  const addition = stored ? tail.add(merge([stored, recent]), true) : tail.add(recent);
  const fresh = stored ? newValues(stored, recent) : addition.fresh;

  if (addition.revision) changes.revise(runtime, { ...addition.revision, until: null });
  for (const state of addition.checkpoints) changes.checkpoint(runtime, state);
  return late === 0 ? fresh : merge([slice(arrived, 0, late), fresh]);
}

/** Makes a replay's result the coupling's history. Returns what is left of its inbox. */
function adopt(runtime: CouplingRuntime, replayed: Replayed, { inbox }: Loaded, changes: Changes): Loaded['inbox'] {
  const { after, state, findings, checkpoints, recount, done, of } = replayed;
  const { facts } = runtime;
  const { id: couplingId, key } = facts;
  changes.revise(runtime, { after, until: state.at, findings });
  const until = recount === undefined ? END : state.at;
  changes.outdated.push({ couplingId, key, after, until, recount: recount ?? 0 });
  for (const checkpoint of checkpoints) changes.checkpoint(runtime, checkpoint);
  for (const { id } of done) changes.inboxDone.push({ couplingId, id });
  changes.store(runtime, merge(done.flatMap(({ readings }) => readings ?? [])));
  if (recount === undefined) runtime.tail = new Tail(facts.timeline, state);
  else runtime.tail.recount(recount);

  if (of instanceof SetAside) takeBack(runtime, of, changes);
  else if (facts.replayFailed) {
    changes.monitoring.push({ couplingId, kind: 'not-judged', subject: 'past', clearedAt: changes.at });
    facts.replayFailed = false;
  }
  const ids = new Set(done.map(({ id }) => id));
  return inbox.filter(({ id }) => !ids.has(id));
}

function takeBack(runtime: CouplingRuntime, { missedFrom, lastDelivery }: SetAside, changes: Changes): void {
  const couplingId = runtime.facts.id;
  changes.judging.push({ couplingId, setAsideAfter: null });
  changes.monitoring.push({ couplingId, kind: 'not-judged', clearedAt: changes.at });
  if (lastDelivery) hearAll(runtime, [lastDelivery], lastDelivery.readings, changes);
  if (missedFrom > runtime.tail.start) return;
  changes.inboxLeft.push({ ...newInboxRow(couplingId, changes.at), replayFrom: missedFrom });
  changes.toReplay.add(runtime);
}
