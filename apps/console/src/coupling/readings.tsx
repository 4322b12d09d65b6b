import type { VNode } from 'preact';
import { getItems, path, send, withQuery } from '../api/http';
import type { Item, Receipt, Voided } from '../api/types';
import { useData, useList } from '../api/use-data';
import { ImportReadings } from '../configure/import-readings';
import type { Standing } from '../fleet/tile';
import { atLeast } from '../session/roles';
import { SIGNAL_CHOICES, SIGNALS } from '../text/names';
import { count } from '../text/numbers';
import { dateTime } from '../text/times';
import { DialogButton } from '../widgets/actions';
import { Field, Select, TextArea } from '../widgets/fields';
import type { Values } from '../widgets/form';
import { Loaded } from '../widgets/loaded';
import { Section } from '../widgets/page';
import { Table } from '../widgets/table';

export function Readings({ coupling }: Standing): VNode {
  const route = path`v1/couplings/${coupling.id}/readings`;
  return (
    <>
      {atLeast('operator') && (
        <ImportReadings
          route={route}
          about="CSV, XLSX or ODS, as the historian or spreadsheet saved it. Importing twice does no harm."
        />
      )}
      <Section title="Stored readings" about={count(coupling.counters.readings, 'reading')}>
        <div class="actions">
          <a class="button" href={`${route}?format=csv`} download={`${coupling.id}.csv`}>
            Download as CSV
          </a>
          {atLeast('operator') && (
            <>
              <EnterReading route={route} />
              <StrikeOut route={route} />
            </>
          )}
        </div>
        <StruckOut route={route} />
      </Section>
      <Doubted route={route} />
    </>
  );
}

function EnterReading({ route }: { route: string }): VNode {
  async function run(values: Values): Promise<void> {
    const reading = { ts: values.time('ts'), [values.raw('signal')]: values.number('value') };
    const { errors, warnings } = await send<Receipt>('POST', route, reading);
    if (errors.length > 0) throw new Error(errors[0].message);
    if (warnings?.length) throw new Error(warnings[0]);
  }
  return (
    <DialogButton label="Enter a reading" title="Enter a reading" submit="Save" run={run}>
      <Select label="Signal" name="signal" choices={SIGNAL_CHOICES} initial="wearMm" />
      <Field label="Value" name="value" numeric required />
      <Field label="Taken at" name="ts" type="datetime-local" hint="Now, if left empty." />
    </DialogButton>
  );
}

function StrikeOut({ route }: { route: string }): VNode {
  function run(values: Values): Promise<unknown> {
    const to = new Date(Date.parse(values.time('to')!) + 59_999).toISOString();
    return send('POST', `${route}/void`, {
      signal: values.raw('signal'),
      from: values.time('from'),
      to,
      reason: values.text('reason'),
    });
  }
  return (
    <DialogButton label="Strike out wrong values" title="Strike out wrong values" submit="Strike out" run={run}>
      <p>They are kept but no longer judged, and alerts that rested on them are withdrawn.</p>
      <Select label="Signal" name="signal" choices={SIGNAL_CHOICES} initial="wearMm" />
      <Field label="From" name="from" type="datetime-local" required />
      <Field label="To" name="to" type="datetime-local" hint="To the end of this minute." required />
      <TextArea label="Reason" name="reason" required />
    </DialogButton>
  );
}

function StruckOut({ route }: { route: string }): VNode {
  return (
    <Loaded data={useData(() => getItems<Voided>(`${route}/void`), [route])}>
      {(rows) => (
        <Table
          rows={rows}
          empty="Nothing has been struck out."
          columns={[
            ['Struck out', ({ signal }) => SIGNALS[signal].label],
            ['From', ({ from }) => dateTime(from, 'seconds'), 'tight'],
            ['To', ({ to }) => dateTime(to, 'seconds'), 'tight'],
            ['By', ({ createdBy }) => createdBy],
            ['Reason', ({ reason }) => reason, 'wide'],
          ]}
        />
      )}
    </Loaded>
  );
}

function Doubted({ route }: { route: string }): VNode {
  return (
    <Section
      title="Doubted values"
      about="A sensor fault explains each. They are kept and marked in downloads, and left out of trends, spectra and forecasts."
    >
      <Loaded data={useList<Item<'/v1/couplings/{id}/readings/doubts'>>(`${route}/doubts`, {}, 20)}>
        {(rows) => (
          <Table
            rows={rows}
            empty="No value is doubted."
            columns={[
              ['Doubted', ({ signal }) => SIGNALS[signal].label],
              ['From', ({ from }) => dateTime(from, 'seconds'), 'tight'],
              ['To', ({ to }) => (to ? dateTime(to, 'seconds') : 'It goes on'), 'tight'],
              [
                'Values',
                ({ from, to }) => (
                  <a href={withQuery(route, { from, to, format: 'csv' })} download="doubted.csv">
                    Download
                  </a>
                ),
              ],
            ]}
          />
        )}
      </Loaded>
    </Section>
  );
}
