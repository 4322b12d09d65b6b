import { JOB_KINDS } from '@cw/core/findings/job-kinds';
import { SIGNALS } from '@cw/core/readings/signals';
import { describeCommonLimits, describeRules } from '@cw/core/rules/describe';
import { Controller } from '@nestjs/common';
import { z } from 'zod';
import { Route } from '../http/route';

const jobs = z.array(z.enum(JOB_KINDS));
const limits = z.array(
  z.object({
    name: z.string().describe("Its name in a coupling's `limits`."),
    label: z.string(),
    unit: z.string(),
    default: z.number().nullable().describe("Null for a maker's figure, which depends on the coupling."),
    min: z.number().nullable(),
    max: z.number().nullable(),
  }),
);

const rulesSchema = z.object({
  items: z.array(
    z.object({
      id: z.string(),
      version: z.number().describe('Rises when the rule would judge the same readings otherwise.'),
      summary: z.string(),
      signals: z.array(z.enum(SIGNALS)),
      alerts: z.array(z.object({ kind: z.string(), label: z.string(), unit: z.string().nullable(), jobs })),
      jobs: jobs.describe('Of all its alerts.'),
      limits,
    }),
  ),
  nextCursor: z.null(),
  commonLimits: limits.describe('Those that belong to no single rule.'),
  jobKinds: jobs.describe('All of them, also those that no alert calls for.'),
});

@Controller('v1/rules')
export class RulesController {
  @Route('GET', '', { needs: 'read', summary: 'The rules, with their alerts, jobs and limits', answers: rulesSchema })
  list(): z.infer<typeof rulesSchema> {
    return { items: describeRules(), nextCursor: null, commonLimits: describeCommonLimits(), jobKinds: [...JOB_KINDS] };
  }
}
