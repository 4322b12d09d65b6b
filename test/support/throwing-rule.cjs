// Preloaded into the product: while the file named in FAULT_FILE exists, one rule throws at a temperature of 66.6.
const { existsSync } = require('node:fs');
const { join } = require('node:path');

const { RULES } = require(join(__dirname, '../../dist/libs/core/src/rules/index.js'));
const { SIGNAL } = require(join(__dirname, '../../dist/libs/core/src/readings/signals.js'));
const slot = RULES.slots.find(({ rule }) => rule.id === 'temperature');
const { step } = slot;
slot.step = (fold, memory) => {
  if (fold.state.values[SIGNAL.temperatureC] === 66.6 && existsSync(process.env.FAULT_FILE))
    throw new TypeError('thrown on purpose');
  step(fold, memory);
};
