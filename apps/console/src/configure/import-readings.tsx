import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { ask, send, withQuery } from '../api/http';
import type { FileReceipt } from '../api/types';
import { SIGNAL_CHOICES, SIGNAL_NAMES, SIGNALS } from '../text/names';
import { count } from '../text/numbers';
import { Button } from '../widgets/actions';
import { Field } from '../widgets/fields';
import { Form, RowErrors, type Values } from '../widgets/form';
import { Page, Section } from '../widgets/page';
import { FileOptions, fileOptions } from './file-options';
import { ReadingsReceipt } from './readings-receipt';

const COLUMN_OPTIONS = ['ts', 'date', 'time', ...SIGNAL_NAMES.flatMap((signal) => [signal, `unit.${signal}`])];

/** Shows how a file will be read, and stores it only when that has been seen. */
export function ImportReadings({ route, about }: { route: string; about: string }): VNode {
  const [{ receipt, apply }, setState] = useState<{ receipt?: FileReceipt; apply?: () => Promise<void> }>({});
  async function preview(values: Values): Promise<void> {
    setState({});
    const query = {
      ...Object.fromEntries(COLUMN_OPTIONS.map((name) => [name, values.text(name)])),
      ...fileOptions(values),
    };
    const file = values.file('file');
    setState({
      receipt: await ask(withQuery(route, { ...query, dryRun: true }), file),
      apply: async () => setState({ receipt: await send('POST', withQuery(route, query), file) }),
    });
  }
  return (
    <>
      <Section title="Import a file" about={about}>
        <div onInput={() => setState({})}>
          <Form submit="Preview" run={preview}>
            <Field label="File of readings" name="file" type="file" required />
            <details>
              <summary>Columns and units, where the headings do not say</summary>
              <div class="fields">
                <Field label="Column of date and time (ts)" name="ts" />
                <Field label="Or: column of the date" name="date" />
                <Field label="And column of the time" name="time" />
              </div>
              <div class="fields mapping">
                {SIGNAL_CHOICES.map(([name, label], index) => (
                  <div key={name}>
                    <Field label={label} name={name} placeholder="Column or tag" />
                    {name !== 'disengaged' && (
                      <Field label="Unit" name={`unit.${name}`} placeholder={SIGNALS[SIGNAL_NAMES[index]].unit} />
                    )}
                  </div>
                ))}
              </div>
            </details>
            <FileOptions ofReadings />
          </Form>
        </div>
      </Section>
      <div role="status">
        {receipt && (
          <Section
            title={apply ? 'Preview. Nothing is stored yet' : 'Imported'}
            about={`${count(receipt.accepted, 'reading')} ${apply ? 'will be accepted' : 'accepted'}.`}
          >
            {/* A file of JSON is a payload, whose answer has only the counts. */}
            {receipt.values ? (
              <ReadingsReceipt receipt={receipt} />
            ) : (
              receipt.rejected > 0 && <RowErrors errors={receipt.errors} />
            )}
            {apply && (
              <div class="actions">
                <Button primary label="Import" run={apply} />
              </div>
            )}
          </Section>
        )}
      </div>
    </>
  );
}

export function ImportManyReadings(): VNode {
  return (
    <Page title="Import readings of several couplings">
      <ImportReadings
        route="v1/readings/import"
        about="A column gives each row's coupling by its id. The sheet may have a column for each date, as a wear sheet does."
      />
    </Page>
  );
}
