// Loaded before the built product, this makes it a later release: the rules in CHANGED_RULES have a new version, and
// a torque is a failure to release from 105 % of the setpoint, not from 115 %.
const engine = require('../../dist/libs/core/src/engine/rule.js');

const { defineRule } = engine;
const changed = process.env.CHANGED_RULES.split(',');

engine.defineRule = (rule) => {
  if (rule.id === 'failed-to-release') rule.limits.failedToReleasePercent.default = 105;
  return defineRule(changed.includes(rule.id) ? { ...rule, version: rule.version + 1 } : rule);
};
