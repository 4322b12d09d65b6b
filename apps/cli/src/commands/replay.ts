import { check } from '@cw/core/input/fields';
import { identifierSchema } from '@cw/core/configuration/index';
import { MAX_PROBLEMS } from '@cw/core/payload/decoded';
import { nativeTopic } from '@cw/core/payload/topic';
import { countValues } from '@cw/core/readings/counts';
import { toItems } from '@cw/core/readings/items';
import { pieces } from '@cw/core/readings/readings';
import { now } from '@cw/runtime/clock';
import { localUrl } from '@cw/runtime/listen';
import { readSettings, type Settings } from '@cw/runtime/settings';
import { StartupError } from '@cw/runtime/startup-error';
import { counted, readReadingsFile, type FileAccount, type Mapping, type ReadingsBlock } from '@cw/tables/readings';
import { ApiClient, findToken, type ClientOptions } from '../client/api-client';
import { failOnRows, printAccount, requireFile } from '../client/files';
import { Gateway } from '../client/gateway';
import { Progress } from '../client/progress';

const READINGS_PER_MESSAGE = 500;

export interface ReplayOptions extends ClientOptions {
  coupling: string;
  site?: string;
  mqtt?: string;
}

/** Publishes a file's readings over MQTT, with their own times, as a gateway does after an outage. */
export async function replay(file: string, options: ReplayOptions, mapping: Mapping): Promise<void> {
  const settings = readSettings();
  requireFile(file);
  const coupling = check(identifierSchema, options.coupling, '--coupling');
  const site = check(identifierSchema, options.site ?? (await siteOf(options, settings)), '--site');
  const topic = nativeTopic(site, coupling);
  const defaultTimezone = mapping.timezone ?? (await timezoneOf(site, options, settings));
  const gateway = await connect(options, settings);

  let progress: Progress | undefined;
  const total = { accepted: 0, rejected: 0, errors: [] as ReadingsBlock['errors'] };
  const reading = {
    now: now(),
    mapping,
    coupling: { id: coupling, timezone: defaultTimezone },
    findCouplings: async () => [],
  };
  let account: FileAccount;
  try {
    account = await readReadingsFile(file, reading, async ({ readings, errors, progress: share }) => {
      progress ??= new Progress();
      const messages = pieces(readings, READINGS_PER_MESSAGE)
        .map((piece) => toItems(piece))
        .filter((items) => items.length > 0);
      await Promise.all(messages.map((items) => gateway.publish(topic, items)));
      total.accepted += countValues(readings).readings;
      total.rejected += errors.length;
      total.errors.push(...errors.slice(0, MAX_PROBLEMS - total.errors.length));
      progress.show(share, total.accepted);
    });
  } finally {
    progress?.stop();
    await gateway.close();
  }
  console.log(`Published ${total.accepted} readings to ${topic}.`);
  printAccount(account);
  if (account.repeatedValues > 0) {
    console.error(
      `Warning: ignored ${counted(account.repeatedValues, 'value')} with the same time as another in the file.`,
    );
  }
  failOnRows(total.rejected, total.errors, `${total.rejected} rows were left out, whole or in part.`);
}

async function siteOf(options: ReplayOptions, settings: Settings): Promise<string> {
  try {
    const path = `/v1/couplings/${encodeURIComponent(options.coupling)}`;
    return (await ApiClient.from(options, settings).request<{ site: string }>('GET', path)).site;
  } catch (error) {
    throw new StartupError(`Could not look up the coupling's site, which --site can give: ${(error as Error).message}`);
  }
}

/** With `--site`, a replay needs only the broker: there may be no API in reach, or only a gateway's token. */
async function timezoneOf(site: string, options: ReplayOptions, settings: Settings): Promise<string> {
  try {
    const path = `/v1/sites/${encodeURIComponent(site)}`;
    return (await ApiClient.from(options, settings).request<{ timezone: string }>('GET', path)).timezone;
  } catch {
    console.error("The site's time zone is not known here. Times without an offset are read as UTC; see --timezone.");
    return 'UTC';
  }
}

function connect(options: ReplayOptions, settings: Settings): Promise<Gateway> {
  if (options.mqtt === undefined && settings.CW_MQTT_URL) {
    return Gateway.connect(
      settings.CW_MQTT_URL,
      { username: settings.CW_MQTT_USERNAME, password: settings.CW_MQTT_PASSWORD },
      settings,
    );
  }
  const url =
    options.mqtt ?? localUrl(settings.CW_TLS_CERT_FILE ? 'mqtts' : 'mqtt', settings.CW_HOST, settings.CW_MQTT_PORT);
  const password = findToken(options, settings);
  return Gateway.connect(url, password ? { username: 'replay', password } : {}, settings);
}
