import { isRecord } from '../../payload/decoded';
import { documents, objects } from './documents';
import { fieldSamples, labelsOf, type Decoder } from './samples';

/** Telegraf's JSON: one metric, or a batch under `metrics`. */
export const telegraf: Decoder = ({ payload }, samples) => {
  for (const document of documents(payload, samples)) {
    for (const { name, tags, fields, timestamp } of objects(document.metrics ?? document, '"metrics"', samples)) {
      if (typeof name !== 'string' || !isRecord(fields)) {
        samples.skip('A metric has no "name" or no "fields"; check the source\'s format.');
        continue;
      }
      const labels = labelsOf(isRecord(tags) ? Object.entries(tags) : []);
      for (const sample of fieldSamples(`${name}.`, Object.entries(fields), timestamp, labels)) samples.add(sample);
    }
  }
};
