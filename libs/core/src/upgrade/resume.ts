import type { RuleSet } from '../engine/rule-set';
import { NEVER, type Episode, type State } from '../engine/state';
import { appearance, findingOf, type Finding } from '../findings/findings';
import type { Micros } from '../time';

/**
 * The state with exactly these alerts open, whatever its own rules had found. So an upgrade goes on from what people
 * have been told. `known` are episodes that may have a rank and a quiet time for them.
 */
export function resume(rules: RuleSet, state: State, open: readonly Finding[], known = state.episodes): State {
  const episodes = open.map((stored): Episode => {
    const alert = asOf(stored, state.at);
    const same = known.find((episode) => appearance(episode.alert) === appearance(alert));
    const like =
      same ?? known.find((episode) => episode.alert.kind === alert.kind && episode.alert.subject === alert.subject);
    const found = rules.find(alert);
    return {
      rule: found?.rule.id ?? '',
      alert,
      rank: same?.rank ?? found?.definition.rank?.(alert) ?? alert.value ?? 0,
      quietSince: like?.quietSince ?? NEVER,
    };
  });
  return { ...state, episodes };
}

/** Takes back what happened to an alert after this time. Its worst value stays, since it will be reached again. */
function asOf(stored: Finding, time: Micros): Finding {
  const alert = findingOf(stored);
  if (alert.closedAt !== null || (alert.clearedAt ?? 0) > time) alert.clearedAt = alert.closedAt = null;
  if ((alert.criticalAt ?? 0) > time) Object.assign(alert, { severity: 'warning', criticalAt: null });
  return alert;
}
