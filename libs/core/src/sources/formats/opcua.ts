import { isRecord, toNumber } from '../../payload/decoded';
import { documents, objects } from './documents';
import { isBadCode } from './quality';
import { labelsOf, type Decoder, type Sample, type Samples } from './samples';

type Json = Record<string, unknown>;

const STATUS_CODE_TYPES: unknown[] = [19, 'StatusCode'];
const WITH_DATA = /^ua-(data|keyframe|deltaframe|event|condition)$/;
const HEADER_FIELDS = ['Payload', 'MessageType', 'DataSetWriterId', 'DataSetWriterName'];
const SAMPLE_LABELS = ['NodeId', 'EndpointUrl', 'ApplicationUri'];
const DATA_VALUE_FIELDS = ['Value', 'StatusCode', 'Status', 'SourceTimestamp', 'ServerTimestamp'];

/** OPC UA PubSub in JSON. A publisher may leave out the network message's header, the data set's, or both. */
export const opcua: Decoder = ({ payload }, samples) => {
  for (const document of documents(payload, samples)) {
    if (!holdsData(document)) continue;
    if (document.Messages !== undefined) {
      for (const message of objects(document.Messages ?? [], '"Messages"', samples))
        addDataSet(message, document, samples);
    } else if (typeof document.NodeId === 'string' && DATA_VALUE_FIELDS.some((name) => name in document)) {
      addSample(document, document.NodeId, samples);
    } else addDataSet(document, {}, samples);
  }
};

/** OPC Publisher's samples mode: one monitored item in each message. */
function addSample(item: Json, nodeId: string, samples: Samples): void {
  const { DisplayName: name } = item;
  const tag = typeof name === 'string' && name !== '' ? name : nodeId;
  const time = stamp(item.SourceTimestamp) ?? stamp(item.Timestamp);
  const field = readField(item.Value, { time, bad: false }, false);
  const labels = labelsOf(SAMPLE_LABELS.map((label) => [label, item[label]]));
  samples.add({ tag, labels, ...field, bad: field.bad || isBad(item.Status) || isBad(item.StatusCode) });
}

/** Keep-alives, metadata and status messages do not. */
function holdsData({ MessageType: type }: Json): boolean {
  return typeof type !== 'string' || WITH_DATA.test(type);
}

function addDataSet(message: Json, network: Json, samples: Samples): void {
  if (!holdsData(message)) return;
  const header = HEADER_FIELDS.some((name) => name in message) ? message : { Payload: message };
  const labels = labelsOf([
    ['PublisherId', header.PublisherId ?? network.PublisherId],
    ['DataSetWriterId', header.DataSetWriterId],
    ['DataSetWriterName', header.DataSetWriterName],
  ]);
  const whole = { time: stamp(header.Timestamp) ?? stamp(network.Timestamp), bad: isBadDataSet(header.Status) };
  for (const fields of objects(header.Payload ?? [], '"Payload"', samples)) {
    const explained =
      whole.bad && Object.values(fields).some((one) => isRecord(one) && isBad(one.StatusCode ?? one.Status));
    for (const [tag, field] of Object.entries(fields))
      samples.add({ tag, labels, ...readField(field, whole, explained) });
  }
}

/**
 * A DataValue has a status of its own. A bare value or a Variant has only that of its data set. Since 1.05 a good
 * DataValue looks like a Variant, and is taken for one unless the data set's status is `explained` by another field's.
 */
function readField(
  field: unknown,
  whole: Pick<Sample, 'time' | 'bad'>,
  explained: boolean,
): Pick<Sample, 'value' | 'time' | 'bad'> {
  const isDataValue = isRecord(field) && DATA_VALUE_FIELDS.some((name) => name in field);
  const { value, bad } = readVariant(isDataValue && !('UaType' in field) ? field.Value : field);
  if (!isDataValue) return { value, time: whole.time, bad: bad || whole.bad };
  const time = stamp(field.SourceTimestamp) ?? stamp(field.ServerTimestamp) ?? whole.time;
  const status = field.StatusCode ?? field.Status;
  const inherits = status === undefined && ('UaType' in field || 'Type' in field) && !explained;
  return { value, time, bad: bad || (inherits ? whole.bad : isBad(status)) };
}

/** Where fields are Variants, a bad one has its status in place of its value. That must never pass for a number. */
function readVariant(variant: unknown): Pick<Sample, 'value' | 'bad'> {
  if (!isRecord(variant)) return { value: variant };
  if ('Code' in variant || 'Symbol' in variant) return { value: null, bad: isBad(variant) };
  if (!('Type' in variant || 'UaType' in variant || 'Body' in variant)) return { value: variant };
  const value = variant.Body ?? variant.Value;
  return STATUS_CODE_TYPES.includes(variant.Type ?? variant.UaType) ? { value: null, bad: isBad(value) } : { value };
}

/** Some publishers write only the upper half of a data set's code, as the binary encoding does. */
function isBadDataSet(status: unknown): boolean {
  return isBad(typeof status === 'number' && status <= 0xffff ? status * 0x10000 : status);
}

function isBad(status: unknown): boolean {
  const code = (isRecord(status) ? (status.Code ?? status.Symbol) : status) ?? 0;
  const number = toNumber(code);
  return Number.isNaN(number) ? !(typeof code === 'string' && code.startsWith('Good')) : isBadCode(number);
}

/** The earliest date stands for none. */
function stamp(time: unknown): unknown {
  return typeof time === 'string' && /^(0001|1601)-01-01/.test(time) ? undefined : time;
}
