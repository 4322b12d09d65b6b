// eslint-disable-next-line no-restricted-imports -- A codec, with no I/O.
import { parse } from 'protobufjs';
import { checkSize, Refusal } from '../../payload/decoded';
import { inflate } from '../formats/documents';

/** The fields of Sparkplug B that a host needs. The others are skipped by their numbers. */
const PAYLOAD = parse(`
  syntax = "proto2";
  message Payload {
    optional uint64 timestamp = 1;
    repeated Metric metrics = 2;
    optional uint64 seq = 3;
    optional string uuid = 4;
    optional bytes body = 5;
  }
  message Metric {
    optional string name = 1;
    optional uint64 alias = 2;
    optional uint64 timestamp = 3;
    optional uint32 datatype = 4;
    optional bool isHistorical = 5;
    optional bool isNull = 7;
    optional Properties properties = 9;
    optional uint32 int = 10;
    optional uint64 long = 11;
    optional float float = 12;
    optional double double = 13;
    optional bool boolean = 14;
    optional string string = 15;
    optional Template template = 18;
  }
  message Template {
    repeated Metric metrics = 2;
    optional bool isDefinition = 5;
  }
  message Properties {
    repeated string keys = 1;
    repeated Property values = 2;
  }
  message Property {
    optional uint32 int = 3;
    optional uint64 long = 4;
  }
`).root.lookupType('Payload');

/** Integers of 64 bits are decimal text. A field that was not sent is absent. */
export interface Metric {
  name?: string;
  alias?: string;
  timestamp?: string;
  datatype?: number;
  isHistorical?: boolean;
  isNull?: boolean;
  properties?: { keys?: string[]; values?: { int?: number; long?: string }[] };
  int?: number;
  long?: string;
  float?: number;
  double?: number;
  boolean?: boolean;
  string?: string;
  template?: { metrics?: Metric[]; isDefinition?: boolean };
}

export interface Payload {
  timestamp?: string;
  metrics?: Metric[];
  seq?: string;
  uuid?: string;
  body?: Uint8Array;
}

const COMPRESSED = 'SPBV1.0_COMPRESSED';
const BOOLEAN = 11;

/** Throws a Refusal for bytes that are no payload. */
export function decodePayload(bytes: Buffer): Payload {
  checkSize(bytes);
  const payload = decode(bytes);
  return payload.uuid === COMPRESSED && payload.body ? decode(inflate(payload.body)) : payload;
}

function decode(bytes: Buffer): Payload {
  try {
    return PAYLOAD.toObject(PAYLOAD.decode(bytes), { longs: String });
  } catch (error) {
    throw new Refusal('malformed', `The payload is not Sparkplug B protobuf: ${(error as Error).message}.`);
  }
}

export function rebirthRequest(timestamp: number): Buffer {
  const metrics = [{ name: 'Node Control/Rebirth', timestamp, datatype: BOOLEAN, boolean: true }];
  return Buffer.from(PAYLOAD.encode({ timestamp, metrics }).finish());
}
