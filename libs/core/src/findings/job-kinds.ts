/** The work that an alert, an interval or a person can call for. */
export const JOB_KINDS = [
  're-engage',
  'first-check',
  'inspection',
  'wear-check',
  'plan-replacement',
  'replace',
  'realign',
  'bearing-check',
  'release-check',
  'overload-inspection',
] as const;
export type JobKind = (typeof JOB_KINDS)[number];
