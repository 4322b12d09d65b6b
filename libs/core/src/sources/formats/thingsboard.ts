import { isRecord, quoted } from '../../payload/decoded';
import { documents, objects } from './documents';
import { fieldSamples, type Decoder, type Samples } from './samples';

/** Connection notices, attributes and calls, which a gateway sends beside its telemetry. */
export function isThingsboardChatter(topic: string): boolean {
  return /^v1\/(gateway|devices\/me)\/(?!telemetry$)/.test(topic);
}

/** A gateway's telemetry is grouped by device. A device's own has no such level, and its tags are the bare keys. */
export const thingsboard: Decoder = ({ topic, payload }, samples) => {
  for (const document of documents(payload, samples)) {
    if (topic.endsWith('devices/me/telemetry')) addEntry('', document, samples);
    else
      for (const [device, entries] of Object.entries(document))
        for (const entry of objects(entries, `The device ${quoted(device)}`, samples))
          addEntry(`${device}.`, entry, samples);
  }
};

function addEntry(prefix: string, { ts, ...rest }: Record<string, unknown>, samples: Samples): void {
  const fields = Object.entries(isRecord(rest.values) ? rest.values : rest);
  for (const sample of fieldSamples(prefix, fields, ts)) samples.add(sample);
}
