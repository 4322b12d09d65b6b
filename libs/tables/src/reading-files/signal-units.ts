import { InvalidInput } from '@cw/core/invalid-input';
import type { Signal } from '@cw/core/readings/signals';
import { conversion, type Convert, isUnit, QUANTITY, type Quantity, unitNames } from '@cw/core/readings/units';
import { endings, type Heading, unitAfter } from '../cells/headings';
import { isDoubtfulUnit, isRealUnit } from '../cells/unit-text';
import { listed, quoted } from '../sheets/sheet';
import { LEAVE_OUT, type Mapping } from './mapping';
import { stemsOf } from './signal-columns';

/** Every place in which a file may state the unit of a column or a tag. */
export interface UnitWitnesses {
  heading: Heading;
  /** From a row under the header, a column of units or the cells' format. */
  beside: string[];
  /** Right above the heading. */
  above?: string;
  /** In other cells of the column, or in the lines above the header. They count where nothing else does. */
  hints: { units: string[]; mustBeOwn: boolean };
  /** For messages. */
  place: string;
}

export interface Unit {
  /** Absent for the switch. */
  name?: string;
  convert: Convert;
  /** Nothing states it. */
  assumed?: boolean;
}

function refusal(signal: Signal, place: string, problem: string): InvalidInput {
  return new InvalidInput(`unit.${signal}`, `${place}: ${problem}`);
}

function ask(signal: Signal, quantity: Quantity): string {
  return `Set unit.${signal} to one of: ${unitNames(quantity).join(', ')}`;
}

/** The unit that the end of a name suggests. It is a weak witness: a column SURF_RPM may hold turns a second. */
function unitInName(signal: Signal, quantity: Quantity, { heading, place }: UnitWitnesses): string | undefined {
  const afterStem = stemsOf(signal)
    .map((stem) => unitAfter(stem, heading, quantity))
    .find(Boolean);
  if (afterStem) return afterStem;
  const candidates = [heading.name, ...endings(heading.name).map(({ ending }) => ending)];
  const unit = candidates.find((ending) => conversion(quantity, ending));
  if (unit === undefined) {
    const foreign = candidates
      .slice(1)
      .find((text) => /^(%|pct|percent)$/i.test(text) || (!isDoubtfulUnit(text) && isUnit(text)));
    if (!foreign) return undefined;
    throw refusal(
      signal,
      place,
      `${quoted(foreign)} is not a unit of ${signal}. Check the mapping. ${ask(signal, quantity)}.`,
    );
  }
  if (!isDoubtfulUnit(unit) || conversion(quantity, unit) === conversion(quantity, unitNames(quantity)[0])) return unit;
  // A name that is one letter, such as F or t, is the symbol of the quantity.
  if (unit === heading.name) return undefined;
  throw refusal(signal, place, `${quoted(unit)} may be the unit or a part of the name. ${ask(signal, quantity)}.`);
}

function unitHinted(signal: Signal, quantity: Quantity, { hints, place }: UnitWitnesses): string | undefined {
  const units = hints.mustBeOwn ? [unitNames(quantity)[0], ...hints.units] : hints.units;
  if (new Set(units.map((unit) => conversion(quantity, unit))).size <= 1) return hints.units[0];
  const where = hints.mustBeOwn ? 'some cells have no unit, and others have' : 'the lines above the header mention';
  throw refusal(signal, place, `${where} ${listed([...new Set(hints.units)])}. ${ask(signal, quantity)}.`);
}

/** A signal's unit. The heading's brackets, what stands beside it and the mapping must agree; the mapping overrules only text that is no unit at all. */
export function unitOf(signal: Signal, witnesses: UnitWitnesses, mapping: Mapping): Unit {
  const { heading, beside, above, place } = witnesses;
  const quantity = QUANTITY[signal];
  const given = mapping.units[signal];
  const stated = [heading.unit, ...beside].filter((unit) => unit !== undefined);
  if (!quantity) {
    const unit = stated.find(isRealUnit);
    if (unit) throw refusal(signal, place, `${signal} is true or false, not ${quoted(unit)}. Check the mapping.`);
    return { convert: (value) => value };
  }
  if (above && !stated.some(isRealUnit) && (given === undefined || conversion(quantity, above))) stated.push(above);
  let units = given === undefined ? stated : [...stated.filter(isRealUnit), given];
  if (units.length === 0)
    units = [unitInName(signal, quantity, witnesses) ?? unitHinted(signal, quantity, witnesses) ?? []].flat();
  if (units.length === 0) {
    const [name] = unitNames(quantity);
    if (mapping.signals[signal] !== undefined) return { name, convert: conversion(quantity, name)!, assumed: true };
    throw refusal(
      signal,
      place,
      `no unit is stated. ${ask(signal, quantity)}; or leave it out with ${signal}=${LEAVE_OUT}.`,
    );
  }
  const conversions = units.map((unit) => {
    const convert = conversion(quantity, unit);
    if (convert) return convert;
    const cure =
      isRealUnit(unit) && unit !== above ? `Map another column, or ${signal}=${LEAVE_OUT}` : `Set unit.${signal}`;
    const allowed = unitNames(quantity).join(', ');
    throw refusal(signal, place, `${quoted(unit)} is not a unit of ${signal} (${allowed}). ${cure}.`);
  });
  const name = unitNames(quantity).find((known) => conversion(quantity, known) === conversions[0]);
  if (new Set(conversions).size === 1) return { name, convert: conversions[0] };
  const cure = given === undefined ? 'Correct the file' : `Leave out unit.${signal}, or correct the file`;
  throw refusal(signal, place, `the units ${listed(units)} contradict each other. ${cure}.`);
}
