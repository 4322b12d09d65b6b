import { InvalidInput } from '@cw/core/invalid-input';
import { type Signal, SIGNALS } from '@cw/core/readings/signals';
import { QUANTITY } from '@cw/core/readings/units';
import { type Heading, keyOf, named, unitAfter } from '../cells/headings';
import { listed, quoted } from '../sheets/sheet';
import { LEAVE_OUT, type Mapping } from './mapping';

const GERMAN: Partial<Record<Signal, string[]>> = {
  torqueNm: ['drehmoment', 'moment'],
  forceN: ['kraft'],
  powerKw: ['leistung'],
  speedRpm: ['drehzahl'],
  wearMm: ['verschleiß', 'verschleiss'],
  radialLoadN: ['radiallast'],
  gapMm: ['spalt'],
  temperatureC: ['temperatur'],
};
const STEMS = new Map(
  SIGNALS.map((signal) => [signal, [keyOf(signal.replace(/(Nm|N|Kw|Rpm|Mm|Deg|C)$/, '')), ...(GERMAN[signal] ?? [])]]),
);

/** A signal's name without its unit: in English, then in German. */
export function stemsOf(signal: Signal): string[] {
  return STEMS.get(signal)!;
}

/** The signals that a title, in lower case, speaks of. */
export function signalsMentioned(title: string): Signal[] {
  return SIGNALS.filter((signal) => stemsOf(signal).some((stem) => title.includes(stem)));
}

/** The signal that a heading is named like: `torqueNm`, `Torque`, `Torque [kNm]`, `torque_kNm`. */
function signalNamed(heading: Heading, inGerman: boolean): Signal | undefined {
  return SIGNALS.find((signal) => {
    const quantity = QUANTITY[signal];
    const stems = inGerman ? stemsOf(signal).slice(1) : stemsOf(signal).slice(0, 1);
    return stems.some((stem) => heading.key === stem || (quantity && unitAfter(stem, heading, quantity)));
  });
}

/** For each signal, the headings that the mapping names or, where it is silent, those named like the signal. */
export function matchSignals(headings: readonly Heading[], mapping: Mapping): Map<Signal, number[]> {
  const found = new Map<Signal, number[]>();
  for (const signal of SIGNALS) {
    const wanted = mapping.signals[signal];
    if (wanted !== undefined && wanted !== LEAVE_OUT) found.set(signal, named(wanted, headings));
  }
  const taken = new Set([...found.values()].flat());
  // German names count only where nothing else does: a mapping of some columns says that the others are not wanted.
  for (const inGerman of [false, true]) {
    if (inGerman && found.size > 0) break;
    headings.forEach((heading, index) => {
      const signal = taken.has(index) ? undefined : signalNamed(heading, inGerman);
      if (signal && mapping.signals[signal] === undefined) found.set(signal, [...(found.get(signal) ?? []), index]);
    });
  }
  return found;
}

/** The one heading of each signal. `choices` ends the message about one that is missing. */
export function chooseSignals(
  headings: readonly Heading[],
  mapping: Mapping,
  what: 'column' | 'tag',
  choices: string,
): Map<Signal, number> {
  const chosen = new Map<Signal, number>();
  for (const [signal, found] of matchSignals(headings, mapping)) {
    if (found.length === 0) {
      const wanted = quoted(mapping.signals[signal]);
      const byTag = what === 'column' ? ' For a file with a row for each tag, set tagColumn and valueColumn.' : '';
      throw new InvalidInput(
        signal,
        `There is no ${what} ${wanted} for ${signal}. Correct ${signal}=NAME. ${choices}${byTag}`,
      );
    }
    if (found.length > 1) {
      const names = listed(found.map((index) => headings[index].text));
      throw new InvalidInput(
        signal,
        `The ${what}s ${names} could each be ${signal}. Choose one with ${signal}=NAME, or rename the others.`,
      );
    }
    chosen.set(signal, found[0]);
  }
  if (chosen.size > 0) return chosen;
  throw new InvalidInput(
    'file',
    `No ${what} is named like a signal (${SIGNALS.join(', ')}). Map one, as in torqueNm=NAME. ${choices}`,
  );
}
