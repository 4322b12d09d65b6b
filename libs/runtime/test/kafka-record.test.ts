import { UnreadableData } from '@cw/core/readings/bytes';
import { decodeMessage, encodeMessage } from '@cw/runtime/handover/handover';

const at = 1_772_409_600_000_000;
const readings = { times: [at], columns: [[50_000]] };
const refusal = { reason: 'bad-time' as const, message: 'ts "1970" is before the year 2000', values: [[5, 1]] };

it('keeps a message without a notice in format 1', () => {
  expect(encodeMessage({ couplingId: 'mill', at, readings })[0]).toBe(1);
});

it.each([
  { notice: { refusal } },
  { notice: { nulls: 32 }, readings },
  { notice: { retained: true }, readings, link: 'up' },
])('carries a notice in format 2: %j', (parts) => {
  const message = { couplingId: 'mill', at, ...parts };
  const record = encodeMessage(message);
  expect(record[0]).toBe(2);
  expect(decodeMessage('mill', record)).toMatchObject(message);
});

it('calls a record unreadable wherever it is cut short, or if its notice is damaged', () => {
  const record = encodeMessage({ couplingId: 'mill', at, notice: { refusal } });
  for (let length = 0; length < record.length; length++)
    expect(() => decodeMessage('mill', record.subarray(0, length))).toThrow(UnreadableData);
  const damaged = Buffer.from(record.toString('latin1').replace('[5,1]', '[5,x]'), 'latin1');
  expect(() => decodeMessage('mill', damaged)).toThrow('its notice is damaged');
});
