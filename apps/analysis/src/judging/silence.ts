import { lastTime } from '@cw/core/readings/readings';
import { seconds, type Micros } from '@cw/core/time';
import type { Changes } from '../recording/changes';
import type { CouplingRuntime } from './coupling-runtime';
import type { Delivery } from './work';

/** Any delivery ends a silence and keeps a running clock going. Only a live one starts it. */
export function hear(runtime: CouplingRuntime, { at, readings, link }: Delivery, changes: Changes): void {
  const { facts } = runtime;
  if (facts.heardAt !== null && at <= facts.heardAt) return;
  if (link === 'down') {
    facts.heardAt = at;
    if (facts.silentSince === null) fallSilent(runtime, at, null, changes);
    return;
  }
  const running = facts.heardAt !== null && facts.silentSince === null;
  if (facts.silentSince !== null) {
    changes.monitoring.push({ couplingId: facts.id, kind: 'silent', clearedAt: at });
    changes.statusDue.add(runtime);
    facts.silentSince = null;
  }
  const live = at - lastTime(readings) <= seconds(runtime.limitsAt(at).silentAfterS);
  facts.heardAt = !link && (running || live) ? at : null;
}

/** The nudge came the same way as the readings, so whatever arrived before it has been heard. */
export function checkSilence(runtime: CouplingRuntime, nudgedAt: Micros, changes: Changes): void {
  if (nudgedAt < (runtime.silentAt(nudgedAt) ?? Infinity)) return;
  const { silentAfterS } = runtime.limitsAt(nudgedAt);
  fallSilent(runtime, runtime.facts.heardAt! + seconds(silentAfterS), silentAfterS, changes);
}

function fallSilent(runtime: CouplingRuntime, since: Micros, silentAfterS: number | null, changes: Changes): void {
  runtime.facts.silentSince = since;
  changes.monitoring.push({
    couplingId: runtime.facts.id,
    kind: 'silent',
    severity: 'warning',
    raisedAt: since,
    limit: silentAfterS,
  });
  changes.statusDue.add(runtime);
}
