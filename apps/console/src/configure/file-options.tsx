import type { VNode } from 'preact';
import type { Query } from '../api/http';
import { SIGNAL_CHOICES } from '../text/names';
import { Field, Select } from '../widgets/fields';
import type { Values } from '../widgets/form';

export const TIME_ZONES = Intl.supportedValuesOf('timeZone');

export function fileOptions(values: Values): Query {
  const names = [
    ...['timezone', 'dateOrder', 'decimal', 'encoding', 'sheet', 'header', 'repeatedHour', 'start', 'unit.ts'],
    ...['tagColumn', 'valueColumn', 'qualityColumn', 'good', 'couplingColumn', 'only', 'ignore', 'signal'],
  ];
  return Object.fromEntries(names.map((name) => [name, values.text(name)]));
}

/** The labels hold the options' names, because a refusal names the option that settles it. */
export function FileOptions({ ofReadings }: { ofReadings?: boolean }): VNode {
  return (
    <details>
      <summary>Formats, where the file leaves them open</summary>
      <div class="fields">
        <Field label="Time zone (timezone)" name="timezone" suggestions={TIME_ZONES} />
        <Select
          label="Dates (dateOrder)"
          name="dateOrder"
          choices={[
            ['', 'From the file'],
            ['dmy', 'Day first'],
            ['mdy', 'Month first'],
            ['ymd', 'Year first'],
          ]}
        />
        <Select label="Decimal mark (decimal)" name="decimal" choices={[['', 'From the file'], 'comma', 'point']} />
        <Field label="Character set (encoding)" name="encoding" />
        <Field label="Sheet" name="sheet" />
        <Field
          label="Row of the header (header)"
          name="header"
          suggestions={['none']}
          hint="With none, columns are named 1, 2, 3."
        />
        {ofReadings && (
          <>
            <Select
              label="Repeated hour (repeatedHour)"
              name="repeatedHour"
              choices={[['', 'From the file'], 'first', 'second']}
            />
            <Field
              label="Time of the first row (start)"
              name="start"
              placeholder="2026-03-02 10:15:00"
              hint="For a recording of elapsed times."
            />
            <Select
              label="Elapsed times are in (unit.ts)"
              name="unit.ts"
              choices={[['', 'From the file'], 's', 'ms', 'us', 'min', 'h']}
            />
            <Field label="Column of tags (tagColumn)" name="tagColumn" />
            <Field label="Column of values (valueColumn)" name="valueColumn" />
            <Field label="Column of quality (qualityColumn)" name="qualityColumn" />
            <Field label="Codes of good quality (good)" name="good" placeholder="0,192" />
            <Field label="Column of ids (couplingColumn)" name="couplingColumn" />
            <Field label="Only these rows (only)" name="only" placeholder="Machine=Mill 1" />
            <Field label="Columns to pass over (ignore)" name="ignore" />
            <Select
              label="Columns of dates hold (signal)"
              name="signal"
              choices={[['', 'From the file'], ...SIGNAL_CHOICES]}
            />
          </>
        )}
      </div>
    </details>
  );
}
