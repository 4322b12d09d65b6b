import { AnalysisModule } from '@cw/analysis/analysis.module';
import { DirectHandover } from '@cw/analysis/direct-handover';
import { KafkaTransport } from '@cw/analysis/kafka/kafka-transport';
import { ApiModule } from '@cw/api/api.module';
import { HealthController } from '@cw/api/health/health.controller';
import { httpAdapter, setUpHttp } from '@cw/api/http/server';
import { MetricsController } from '@cw/api/metrics/metrics.controller';
import { IngestModule } from '@cw/ingest/ingest.module';
import { mqttTransport } from '@cw/ingest/mqtt/choose-transport';
import { MqttTransport } from '@cw/ingest/mqtt/mqtt-transport';
import { Handover } from '@cw/runtime/handover/handover';
import { KafkaConnection } from '@cw/runtime/handover/kafka';
import { KafkaHandover } from '@cw/runtime/handover/kafka-handover';
import { Health } from '@cw/runtime/health';
import { tuneHeap } from '@cw/runtime/heap';
import { Lifetime } from '@cw/runtime/lifetime';
import { explainListenError, localUrl } from '@cw/runtime/listen';
import { Log } from '@cw/runtime/log';
import { Queues } from '@cw/runtime/queues';
import { SETTINGS, type Settings } from '@cw/runtime/settings';
import { StartupError } from '@cw/runtime/startup-error';
import { StoreModule } from '@cw/store/store.module';
import { TokenStore } from '@cw/store/tokens/tokens';
import { Module, type DynamicModule, type Provider } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import type { NestFastifyApplication } from '@nestjs/platform-fastify';
import type { AddressInfo } from 'node:net';
import { makeFirstToken } from './first-token';
import type { ServiceRole } from './roles';
import { openDatabase } from './storage';

export interface Service {
  app: NestFastifyApplication;
  httpUrl: string;
  mqttUrl?: string;
  /** Set on the start that made it. */
  firstToken?: string;
}

@Module({ controllers: [HealthController, MetricsController] })
class ServiceModule {}

/** Puts the roles in this process. Each part registers its end with `lifetime`, which stops them in reverse. */
export async function startService(
  roles: ReadonlySet<ServiceRole>,
  settings: Settings,
  lifetime: Lifetime,
): Promise<Service> {
  tuneHeap();
  const { log } = lifetime;
  const health = new Health();
  let started = false;
  health.add('start', () => started);

  const database = await openDatabase(settings, lifetime);
  await database.listener.start();
  health.add('database', () => database.query('SELECT'));

  const judges = roles.has('ingest') || roles.has('analysis');
  const kafka = judges && settings.CW_KAFKA_BROKERS ? await connectKafka(settings, lifetime, health) : undefined;
  const handover = kafka
    ? new KafkaHandover(kafka, lifetime)
    : judges && (await DirectHandover.start(database, lifetime, health));
  const consumer = kafka && roles.has('analysis') ? new KafkaTransport(kafka, log) : undefined;

  const tokens = new TokenStore(database, settings.CW_ADMIN_TOKEN);
  const mqtt = roles.has('ingest') ? mqttTransport({ settings, tokens, database, log }) : undefined;

  const shared: Provider[] = [
    { provide: SETTINGS, useValue: settings },
    { provide: Log, useValue: log },
    { provide: Lifetime, useValue: lifetime },
    { provide: Health, useValue: health },
    { provide: Queues, useValue: new Queues(settings, database.url, lifetime, health) },
    ...(handover ? [{ provide: Handover, useValue: handover }] : []),
    ...(mqtt ? [{ provide: MqttTransport, useValue: mqtt }] : []),
    ...(kafka ? [{ provide: KafkaConnection, useValue: kafka }] : []),
  ];
  const root: DynamicModule = {
    module: ServiceModule,
    global: true,
    providers: shared,
    exports: shared,
    imports: [
      StoreModule.on(database, tokens),
      ...(roles.has('ingest') ? [IngestModule] : []),
      ...(roles.has('analysis') ? [AnalysisModule.fedBy(consumer)] : []),
      ...(roles.has('api') ? [ApiModule] : []),
    ],
  };
  const options = { logger: log.forNest(), bodyParser: false, abortOnError: false };
  const app = await NestFactory.create<NestFastifyApplication>(root, httpAdapter(settings), options);
  setUpHttp(app, { withDocs: roles.has('api') });
  for (const strategy of [consumer, mqtt]) if (strategy) app.connectMicroservice({ strategy });

  await app.init();
  lifetime.onStop(() => app.close());
  const { CW_HOST: host, CW_HTTP_PORT: port } = settings;
  // Nest's own `listen` would log a taken port before we can explain it.
  await app
    .getHttpAdapter()
    .getInstance()
    .listen({ port, host })
    .catch((error: unknown) => {
      throw explainListenError(error, 'CW_HTTP_PORT', host, port);
    });
  await app.startAllMicroservices();
  if (mqtt) {
    health.add('mqtt', () => mqtt.connected);
    lifetime.onStop(() => mqtt.close());
    await mqtt.start();
  }
  const firstToken = roles.has('api') ? await makeFirstToken(tokens, settings) : undefined;
  started = true;
  lifetime.onStop(() => (started = false));
  return {
    app,
    httpUrl: localUrl(
      settings.CW_TLS_CERT_FILE ? 'https' : 'http',
      host,
      (app.getHttpServer().address() as AddressInfo).port,
    ),
    mqttUrl: mqtt?.url,
    firstToken,
  };
}

async function connectKafka(settings: Settings, lifetime: Lifetime, health: Health): Promise<KafkaConnection> {
  const kafka = new KafkaConnection(settings, lifetime.log);
  lifetime.onStop(() => kafka.disconnect());
  await kafka.connect().catch((error: Error) => {
    const brokers = settings.CW_KAFKA_BROKERS!.join();
    throw new StartupError(
      `Cannot use Kafka at ${brokers} (${error.message}). Check CW_KAFKA_BROKERS and the other CW_KAFKA settings.`,
    );
  });
  health.add('kafka', () => kafka.ping());
  return kafka;
}
