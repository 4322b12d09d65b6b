import type { Format, Source } from '../source';
import { sparkplug } from '../sparkplug/metrics';
import { isSparkplugChatter } from '../sparkplug/topic';
import { influx } from './influx';
import { json } from './json';
import { kepware } from './kepware';
import { opcua } from './opcua';
import { Samples, type Decoder, type GatewayMessage } from './samples';
import { isSiemensChatter, siemens } from './siemens';
import { telegraf } from './telegraf';
import { isThingsboardChatter, isThingsboardStatistics, thingsboard } from './thingsboard';
import { value } from './value';

const DECODERS: Record<Format, Decoder> = {
  kepware,
  thingsboard,
  telegraf,
  influx,
  opcua,
  siemens,
  json,
  value,
  sparkplug,
};

const CHATTER: Partial<Record<Format, (topic: string) => boolean>> = {
  thingsboard: isThingsboardChatter,
  siemens: isSiemensChatter,
  opcua: (topic) => /^opcua\/json\/(metadata|status|connection|application|endpoints)\//.test(topic),
  sparkplug: isSparkplugChatter,
};

/** Whether such a gateway sends on this topic in the ordinary course of things, and never a measurement. */
export function isChatter(format: Format, topic: string): boolean {
  return CHATTER[format]?.(topic) ?? false;
}

/** Whether a message that no source hears is to be expected of such a gateway, and so no dead letter. */
export function isExpected(format: Format, message: GatewayMessage): boolean {
  return isChatter(format, message.topic) || (format === 'thingsboard' && isThingsboardStatistics(message));
}

/** The samples of a message by itself. Throws a Refusal if none of it can be read. */
export function readSamples(
  { format, timePath }: Pick<Source, 'format' | 'timePath'>,
  message: GatewayMessage,
): Samples {
  const samples = new Samples();
  if (!isChatter(format, message.topic)) DECODERS[format](message, samples, timePath);
  return samples;
}
