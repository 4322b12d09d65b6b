import { may, reaches, type Principal } from '@cw/core/access/roles';
import { hostState, hostStateTopic } from '@cw/core/sources/sparkplug/topic';
import { HostSession } from '../host-session';
import type { MqttTransport } from '../mqtt-transport';

/** On the built-in broker the host needs no connection and no will: if it dies, so do the edges' connections. */
export class BuiltInHostSession extends HostSession {
  private readonly stateTopic: string;
  private readonly audiences = new WeakMap<object, string[]>();
  private onlineSinceMs?: number;

  constructor(
    hostId: string,
    private readonly broker: Pick<MqttTransport, 'connected' | 'publish'>,
  ) {
    super();
    this.stateTopic = hostStateTopic(hostId);
  }

  get online(): boolean {
    return this.onlineSinceMs !== undefined;
  }

  async follow(filters: string[]): Promise<Set<string> | undefined> {
    if (!this.broker.connected) return undefined;
    const wanted = filters.length > 0;
    if (wanted === this.online) return new Set();
    const timestampMs = this.onlineSinceMs ?? Date.now();
    this.onlineSinceMs = wanted ? timestampMs : undefined;
    if (wanted) this.emit('connecting');
    await this.broker.publish(this.stateTopic, hostState(wanted, timestampMs), { qos: 0, retain: true });
    return new Set();
  }

  command(topic: string, payload: Buffer, sites: string[]): void {
    this.audiences.set(payload, sites);
    this.broker.publish(topic, payload, { qos: 0, retain: false }).catch(() => {});
  }

  /** Two sites may each have a node of one name, so a command is known by its payload and not by its topic. */
  isFor(hearer: Principal, { topic, payload }: { topic: string; payload: Buffer }): boolean {
    if (topic === this.stateTopic) return true;
    const sites = this.audiences.get(payload) ?? [];
    return may(hearer, 'send-readings') && sites.some((site) => reaches(hearer, site));
  }
}
