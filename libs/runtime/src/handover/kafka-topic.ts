import { ConfigResourceTypes, type Admin } from 'kafkajs';
import type { Log } from '../log';

/** Creates the topic if it is missing, with up to three replicas. True if it was missing. */
export async function ensureTopic(admin: Admin, topic: string, numPartitions: number): Promise<boolean> {
  if ((await admin.listTopics()).includes(topic)) return false;
  const replicationFactor = Math.min(3, (await admin.describeCluster()).brokers.length);
  const configEntries = [
    { name: 'min.insync.replicas', value: replicationFactor < 3 ? '1' : '2' },
    // Otherwise Kafka refuses all records from a host whose clock is an hour ahead of its own.
    { name: 'message.timestamp.type', value: 'LogAppendTime' },
    { name: 'compression.type', value: 'producer' },
    { name: 'cleanup.policy', value: 'delete' },
  ];
  await admin.createTopics({
    topics: [{ topic, numPartitions, replicationFactor, configEntries }],
    waitForLeaders: false,
  });
  return true;
}

/** Logs what is wrong with the topic's settings. Refusing to start would lose more than they can. */
export async function checkTopic(admin: Admin, topic: string, log: Log): Promise<{ compacted: boolean }> {
  let settings: Map<string, string>;
  try {
    const { resources } = await admin.describeConfigs({
      resources: [
        { type: ConfigResourceTypes.TOPIC, name: topic, configNames: ['cleanup.policy', 'compression.type'] },
      ],
      includeSynonyms: false,
    });
    settings = new Map(resources[0].configEntries.map(({ configName, configValue }) => [configName, configValue]));
  } catch (error) {
    const cause = (error as Error).message;
    log.warn(`Cannot read the settings of the Kafka topic ${topic}. See that it has cleanup.policy=delete.`, { cause });
    return { compacted: false };
  }
  const has = (name: string): string => `The Kafka topic ${topic} has ${name}=${settings.get(name)}`;
  const cure = (setting: string): string => `kafka-configs.sh --alter --topic ${topic} --add-config ${setting}`;
  const compacted = settings.get('cleanup.policy')?.includes('compact') === true;
  if (compacted) {
    const message = `${has('cleanup.policy')}, so Kafka may delete readings before analysis has read them`;
    log.error(new Error(`Run ${cure('cleanup.policy=delete')}`), message);
  }
  if (!['producer', 'uncompressed', undefined].includes(settings.get('compression.type')))
    log.warn(`${has('compression.type')}, but readings are packed already. Run ${cure('compression.type=producer')}`);
  return { compacted };
}
