import { versionAt } from '@cw/core/engine/timeline';
import type { Readings } from '@cw/core/readings/readings';
import { seconds, type Micros } from '@cw/core/time';
import type { Changes } from '../recording/changes';
import type { CouplingRuntime } from './coupling-runtime';
import type { Delivery } from './work';

/** Takes in how a commit's messages arrived. `fresh` are the new readings, from a gateway or not. */
export function hearAll(runtime: CouplingRuntime, deliveries: Delivery[], fresh: Readings, changes: Changes): void {
  const { facts, monitor } = runtime;
  const version = versionAt(facts.timeline.versions, changes.at);
  const silentAfter = seconds(version.equipment.limits.silentAfterS);
  for (const delivery of deliveries) {
    const { at, link, readings, notice } = delivery;
    // A broker hands out its stored copy at every subscription, whether or not the gateway lives.
    if (notice?.retained && fresh.times.length === 0) continue;
    const live = monitor.hear(delivery, version);
    if (readings.times.length > 0 || link) {
      hear(runtime, delivery, live, changes);
      // Nothing else records that such a gateway is there.
      if (facts.heardAt === null && !link && at - runtime.monitorWrittenAt > silentAfter / 2) monitor.changed = true;
    } else if (notice?.refusal && (facts.silentSince === null || monitor.refusing)) {
      // Refusals have an alert of their own, which then takes the place of a silence.
      hear(runtime, delivery, false, changes);
    }
  }
  if (fresh.times.length > 0 && version.installedAt > changes.at)
    monitor.hearBeforeInstallation(changes.at, fresh, version);
  if (monitor.changed) noteChanges(runtime, changes);
}

/** Any delivery ends a silence and keeps a running clock going. Only a live one starts it. */
function hear(runtime: CouplingRuntime, { at, link }: Delivery, live: boolean, changes: Changes): void {
  const { facts } = runtime;
  if (facts.heardAt !== null && at <= facts.heardAt) return;
  if (link === 'down') {
    facts.heardAt = at;
    if (facts.silentSince === null) fallSilent(runtime, at, null, changes);
    return;
  }
  if (facts.silentSince !== null) {
    changes.monitoring.push({ couplingId: facts.id, kind: 'silent', clearedAt: at });
    changes.statusDue.add(runtime);
    facts.silentSince = null;
  }
  const heardAt = !link && (facts.heardAt !== null || live) ? at : null;
  // A repeated message stores no reading, which would otherwise have the status written.
  if (heardAt !== null && facts.heardAt === null) changes.statusDue.add(runtime);
  facts.heardAt = heardAt;
}

/** The nudge came the same way as the readings, so whatever arrived before it has been heard. */
export function checkSilence(runtime: CouplingRuntime, nudgedAt: Micros, changes: Changes): void {
  const { facts, monitor } = runtime;
  // The end of a replay is no look at the clock.
  if (nudgedAt > 0) monitor.check(nudgedAt, facts.timeline);
  if (monitor.changed) noteChanges(runtime, changes);
  if (nudgedAt < (runtime.silentAt(nudgedAt) ?? Infinity)) return;
  const { silentAfterS } = runtime.limitsAt(nudgedAt);
  fallSilent(runtime, facts.heardAt! + seconds(silentAfterS), silentAfterS, changes);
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

function noteChanges(runtime: CouplingRuntime, changes: Changes): void {
  const { facts, monitor } = runtime;
  for (const { at, severity, detail, ...which } of monitor.alerts) {
    const change = severity ? { severity, raisedAt: at, detail } : { clearedAt: at };
    changes.monitoring.push({ couplingId: facts.id, ...which, ...change });
  }
  [monitor.alerts, monitor.changed, runtime.monitorWrittenAt] = [[], false, changes.at];
  changes.monitors.add(runtime);
  changes.statusDue.add(runtime);
}
