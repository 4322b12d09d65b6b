import { type KafkaServer, startKafka } from './kafka';
import { type MosquittoServer, startMosquitto } from './mosquitto';
import { type PostgresServer, startPostgres } from './postgres';
import { type RedisServer, startRedis } from './redis';

export { startKafka, startMosquitto, startPostgres, startRedis };
export type { KafkaServer, MosquittoServer, PostgresServer, RedisServer };
export type { Credentials, TestServer } from './server-process';

/** What `npm run test:cluster` puts in CW_TEST_CLUSTER, as JSON. */
export interface ClusterAddresses {
  postgres: Pick<PostgresServer, 'url'>;
  redis: Pick<RedisServer, 'url'>;
  mosquitto: Pick<MosquittoServer, 'url' | 'secure'>;
  kafka: Pick<KafkaServer, 'brokers' | 'secure' | 'logFile'>;
}

export interface Cluster {
  postgres: PostgresServer;
  redis: RedisServer;
  mosquitto: MosquittoServer;
  kafka: KafkaServer;
  addresses: ClusterAddresses;
  remove(): Promise<void>;
}

/** One of each server. If any fails to start, none is left running. */
export async function startCluster(): Promise<Cluster> {
  const starting = [startPostgres(), startRedis(), startMosquitto(), startKafka()] as const;
  const remove = async (): Promise<void> => {
    await Promise.allSettled(starting.map(async (server) => (await server).remove()));
  };
  try {
    const [postgres, redis, mosquitto, kafka] = await Promise.all(starting);
    const addresses = {
      postgres: { url: postgres.url },
      redis: { url: redis.url },
      mosquitto: { url: mosquitto.url, secure: mosquitto.secure },
      kafka: { brokers: kafka.brokers, secure: kafka.secure, logFile: kafka.logFile },
    };
    return { postgres, redis, mosquitto, kafka, addresses, remove };
  } catch (error) {
    await remove();
    throw error;
  }
}
