import type { Log } from '@cw/runtime/log';
import type { Settings } from '@cw/runtime/settings';
import type { Database } from '@cw/store/database/database';
import { SubscriptionLedger } from '@cw/store/sources/broker-subscriptions';
import type { TokenStore } from '@cw/store/tokens/tokens';
import { BuiltInBroker } from './built-in/built-in-broker';
import type { MqttTransport } from './mqtt-transport';
import { PlantBroker } from './plant-broker';

interface Surroundings {
  settings: Settings;
  tokens: TokenStore;
  database: Database;
  log: Log;
}

export function mqttTransport({ settings, tokens, database, log }: Surroundings): MqttTransport {
  return settings.CW_MQTT_URL
    ? new PlantBroker(settings, new SubscriptionLedger(database, settings.CW_MQTT_CLIENT_ID), log)
    : new BuiltInBroker(settings, tokens, database, log);
}
