import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { type Query, send, withQuery } from '../api/http';
import type { FleetImport } from '../api/types';
import { withLocalTimes } from '../text/times';
import { Button } from '../widgets/actions';
import { Field, TextArea } from '../widgets/fields';
import { Form, type Values } from '../widgets/form';
import { Facts, Page, Section } from '../widgets/page';
import { Table } from '../widgets/table';
import { FileOptions, fileOptions } from './file-options';
import { fieldLabel, MAPPED_FIELDS } from './fleet-fields';
import { shortList } from './readings-receipt';

const EXAMPLE =
  'id;site;type;size;setpointNm;loadDirections\nmill-1;north;LX-SE;3.5-30;100000;\nhoist-1;north;TTXs;6;;2';

function mappingOf(values: Values): Query {
  const more = (values.lines('more') ?? []).map((line) => {
    const [, field, column] = /^(.+?)\s*=\s*(.+)$/.exec(line) ?? [];
    if (!field) throw new Error(`"${line}" names no column. Write it like maxSpeedRpm=Top speed.`);
    return [field, column];
  });
  const names = [...Object.keys(MAPPED_FIELDS), 'unit.setpointNm'];
  return Object.fromEntries([...names.map((name) => [name, values.text(name)]), ...more]);
}

function Changes({ changes }: Pick<FleetImport, 'changes'>): VNode {
  const shown = (value: string | null): string => (value === null ? 'none' : withLocalTimes(value));
  return (
    <Table
      rows={changes}
      empty="No coupling changes."
      columns={[
        ['Coupling', ({ id, created }) => (created ? `${id} (new)` : id), 'tight'],
        [
          'Changes',
          ({ created, fields }) =>
            created
              ? fields.map(({ field, to }) => `${fieldLabel(field)}: ${shown(to)}`).join(' · ')
              : fields.map(({ field, from, to }) => (
                  <div key={field}>
                    {fieldLabel(field)}: from {shown(from)} to <strong>{shown(to)}</strong>
                  </div>
                )),
          'wide',
        ],
      ]}
    />
  );
}

export function ImportFleet(): VNode {
  const [state, setState] = useState<{ result?: FleetImport; apply?: () => Promise<void> }>({});
  async function check(values: Values): Promise<void> {
    setState({});
    const post = (dryRun: boolean): Promise<FleetImport> =>
      send(
        'POST',
        withQuery('v1/couplings/import', { dryRun, ...mappingOf(values), ...fileOptions(values) }),
        values.file('file'),
      );
    setState({ result: await post(true), apply: async () => setState({ result: await post(false) }) });
  }
  const { result, apply } = state;
  return (
    <Page title="Import or export the fleet" narrow>
      <Section
        title="Import a fleet list"
        about="CSV, XLSX, ODS or JSON, with a row for each coupling. Nothing changes unless every row is good. A missing column leaves its field alone, and an empty cell clears it."
      >
        <pre>{EXAMPLE}</pre>
        <div onInput={() => setState({})}>
          <Form submit="Check the list" run={check}>
            <Field label="Fleet list" name="file" type="file" required />
            <details>
              <summary>Columns, where the headings are other than these or German</summary>
              <div class="fields">
                {Object.entries(MAPPED_FIELDS).map(([name, label]) => (
                  <Field
                    key={name}
                    label={`${label.replace(' (Nm)', '')} (${name})`}
                    name={name}
                    placeholder="Column"
                  />
                ))}
                <Field label="Unit of the setpoint" name="unit.setpointNm" placeholder="Nm" />
              </div>
              <TextArea label="Other fields" name="more" hint="One a line, like maxSpeedRpm=Top speed." />
            </details>
            <FileOptions />
          </Form>
        </div>
      </Section>
      <div role="status">
        {result && (
          <Section title={apply ? 'The list is good. Nothing has changed yet' : 'Imported'}>
            <Facts
              large
              facts={[
                ['New', result.created],
                ['Changed', result.updated],
                ['Unchanged', result.unchanged],
              ]}
            />
            <Changes changes={result.changes} />
            <Facts
              facts={[
                ['Columns not used', shortList(result.ignoredColumns)],
                ['Left as they are', shortList(result.keptFields.map(fieldLabel))],
              ]}
            />
            {result.notes.length > 0 && <p class="note">{result.notes.join(' ')}</p>}
            <div class="actions">
              {apply ? (
                <Button primary label="Import" run={apply} />
              ) : (
                <a class="button" href="#/">
                  See the fleet
                </a>
              )}
            </div>
          </Section>
        )}
      </div>
      <Section title="Export" about="Edit the export in a spreadsheet and import it again.">
        <div class="actions">
          <a class="button" href="v1/couplings/export" download="fleet.csv">
            Download the fleet as CSV
          </a>
        </div>
      </Section>
    </Page>
  );
}
