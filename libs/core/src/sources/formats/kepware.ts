import { toSwitch } from '../../payload/decoded';
import { documents, objects } from './documents';
import { isScalar, type Decoder } from './samples';

/** The IoT Gateway's standard template. `t` is when the tag was sampled, and `timestamp` when the message was sent. */
export const kepware: Decoder = ({ payload }, samples) => {
  for (const { timestamp, values } of documents(payload, samples)) {
    for (const { id, v, q, t } of objects(values, 'The list "values"', samples)) {
      if (!isScalar(id)) samples.skip('An entry of "values" has no "id"; use the standard template.');
      else samples.add({ tag: String(id), value: v, time: t ?? timestamp, bad: !isGood(q ?? true) });
    }
  }
};

/** Templates other than the standard one write the word, or OPC DA's code. */
function isGood(quality: unknown): boolean {
  return toSwitch(quality) === 1 || (isScalar(quality) && /^(good|192)$/i.test(String(quality)));
}
