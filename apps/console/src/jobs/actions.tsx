import type { VNode } from 'preact';
import { path, send } from '../api/http';
import type { Job } from '../api/types';
import { useRuleBook } from '../rules/rule-book';
import { dateTime, localIso } from '../text/times';
import { DialogButton } from '../widgets/actions';
import { Field, Select, TextArea } from '../widgets/fields';
import type { Values } from '../widgets/form';

export function NewJob({ coupling }: { coupling?: string }): VNode {
  async function run(values: Values): Promise<void> {
    const { id } = await send<Job>('POST', 'v1/jobs', {
      coupling: coupling ?? values.text('coupling'),
      kind: values.raw('kind'),
      dueAt: values.time('dueAt'),
      reason: values.text('reason'),
    });
    location.hash = path`#/job/${id}`;
  }
  return (
    <DialogButton
      label="New job"
      title={coupling ? `A new job on ${coupling}` : 'A new job'}
      submit="Make the job"
      run={run}
    >
      {!coupling && <Field label="Coupling" name="coupling" hint="Its id." autocapitalize="none" required />}
      <Select label="Kind" name="kind" choices={useRuleBook().jobKinds} />
      <Field label="Due" name="dueAt" type="datetime-local" hint="If left empty, as usual for its kind." />
      <TextArea label="Reason" name="reason" />
    </DialogButton>
  );
}

export function Schedule({ job }: { job: Job }): VNode | null {
  if (job.state !== 'open' && job.state !== 'scheduled') return null;
  async function run(values: Values): Promise<void> {
    const route = path`v1/jobs/${job.id}`;
    const [assignee, externalId] = [values.text('assignee'), values.text('externalId')];
    await send('POST', `${route}/schedule`, { scheduledFor: values.time('scheduledFor'), assignee, externalId });
    // Scheduling keeps what it is not given.
    if (job.assignee && !assignee) await send('POST', `${route}/assign`, { assignee: null });
    if (job.externalId && !externalId) await send('PATCH', route, { externalId: null });
  }
  return (
    <DialogButton
      label={job.scheduledFor ? 'Move' : 'Schedule'}
      title={`Schedule ${job.kind} on ${job.coupling}`}
      submit="Save"
      run={run}
    >
      <Field
        label="When"
        name="scheduledFor"
        type="datetime-local"
        initial={job.scheduledFor && localIso(job.scheduledFor).slice(0, 16)}
        hint={`It is due ${dateTime(job.dueAt)}.`}
        required
      />
      <Field label="Assignee" name="assignee" initial={job.assignee} />
      <Field
        label="Work order"
        name="externalId"
        initial={job.externalId}
        hint="Its number in your maintenance system, if any."
      />
    </DialogButton>
  );
}

export function Cancel({ job }: { job: Job }): VNode {
  return (
    <DialogButton
      label="Cancel the job"
      title={`Cancel ${job.kind} on ${job.coupling}?`}
      run={(values) => send('POST', path`v1/jobs/${job.id}/cancel`, { reason: values.raw('reason') })}
    >
      <p>It is not queued again for the same cause.</p>
      <TextArea label="Reason" name="reason" required />
    </DialogButton>
  );
}
