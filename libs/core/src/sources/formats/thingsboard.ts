import { isRecord, quoted } from '../../payload/decoded';
import { documents, objects } from './documents';
import { fieldSamples, type Decoder, type GatewayMessage, type Samples } from './samples';

/** Connection notices, attributes and calls, which a gateway sends beside its telemetry. */
export function isThingsboardChatter(topic: string): boolean {
  return /^v1\/(gateway|devices\/me)\/(?!telemetry$)/.test(topic);
}

/** The IoT Gateway reports on itself as if it were a device. */
export function isThingsboardStatistics({ topic, payload }: GatewayMessage): boolean {
  const names = /"((machine|service|connectors)Stats|[^"]*(ERRORS_COUNT|LOGS)|events(Produced|Sent))" ?:/;
  return topic === 'v1/devices/me/telemetry' && names.test(payload.toString('latin1', 0, 300));
}

const CALLS = 'v1/devices/me/rpc/request/';
export const THINGSBOARD_CALLS = `${CALLS}+`;
const MAX_CALL_BYTES = 1000;
const SESSION_LIMITS = { rateLimits: {}, gatewayRateLimits: {}, maxPayloadSize: 65_536, maxInflightMessages: 100 };

/** The IoT Gateway asks its server for the session's limits, and sends nothing until it has an answer. */
export function thingsboardAnswer(topic: string, payload: Buffer): GatewayMessage | undefined {
  if (!topic.startsWith(CALLS) || !/^\d{1,20}$/.test(topic.slice(CALLS.length))) return undefined;
  if (payload.length > MAX_CALL_BYTES || !payload.includes('"getSessionLimits"')) return undefined;
  return { topic: topic.replace('/request/', '/response/'), payload: Buffer.from(JSON.stringify(SESSION_LIMITS)) };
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
