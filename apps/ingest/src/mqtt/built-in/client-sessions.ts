import type { Principal } from '@cw/core/access/roles';
import { ClientSubscriptions } from './client-subscriptions';
import { CODE, type Reason } from './reasons';

/** Of clients that are away. Beyond it, the session that has waited longest goes. */
const MAX_WAITING_SESSIONS = 20_000;
/** As long as a timer can run, about 24 days. A session that may stay longer does so until it is crowded out. */
const LONGEST_TIMER_S = 2_147_483;

export interface Will {
  topic: string;
  payload: Buffer;
  delayS: number;
}

/** The connection that has a session. */
export interface Holder {
  /** Sends one of the product's own messages, if the client has subscribed to it. */
  offer(topic: string, payload: Buffer, retain: boolean): void;
  close(reason: Reason): void;
}

/** What the broker remembers of a client between its connections. */
export class ClientSession {
  readonly subscriptions = new ClientSubscriptions();
  /** The ids of QoS 2 messages that have come and are not yet released, and whether each is stored. */
  readonly unreleased = new Map<number, boolean>();
  /** How many of its messages could not be stored. */
  failures = 0;
  /** How long it outlasts its connection. */
  expiryS = 0;
  will?: Will;
  holder?: Holder;
  timers: NodeJS.Timeout[] = [];

  constructor(
    readonly key: string,
    readonly sender: Principal,
    readonly clientId: string,
  ) {}
}

/** All sessions, in memory. Each token has client ids of its own, or one site's gateway could throw out another's. */
export class ClientSessions {
  private readonly sessions = new Map<string, ClientSession>();
  /** Longest away first. */
  private readonly waiting = new Set<ClientSession>();

  constructor(private readonly publishWill: (sender: Principal, will: Will) => void) {}

  all(): Iterable<ClientSession> {
    return this.sessions.values();
  }

  open(
    sender: Principal,
    clientId: string,
    clean: boolean,
    holder: Holder,
  ): { session: ClientSession; present: boolean } {
    const key = `${sender.id}/${clientId}`;
    const message = 'Another connection has the same token and client id. Give each gateway an id of its own.';
    this.sessions.get(key)?.holder?.close({ code: CODE.sessionTakenOver, message });
    const before = this.sessions.get(key);
    if (before && clean) this.end(before);
    const session = this.sessions.get(key) ?? new ClientSession(key, sender, clientId);
    this.stopWaiting(session);
    session.holder = holder;
    this.sessions.set(key, session);
    return { session, present: session === before };
  }

  /** Its connection has ended. */
  leave(session: ClientSession): void {
    session.holder = undefined;
    if (session.expiryS === 0) return this.end(session);
    const after = (seconds: number, act: () => void): void => {
      if (seconds === 0) act();
      else if (seconds <= LONGEST_TIMER_S) session.timers.push(setTimeout(act, seconds * 1000).unref());
    };
    if (session.will) after(session.will.delayS, () => this.executeWill(session));
    after(session.expiryS, () => this.end(session));
    if (this.waiting.add(session).size > MAX_WAITING_SESSIONS) this.end(this.waiting.values().next().value!);
  }

  end(session: ClientSession): void {
    this.stopWaiting(session);
    if (this.sessions.get(session.key) === session) this.sessions.delete(session.key);
    this.executeWill(session);
  }

  private stopWaiting(session: ClientSession): void {
    for (const timer of session.timers.splice(0)) clearTimeout(timer);
    this.waiting.delete(session);
  }

  private executeWill(session: ClientSession): void {
    const { will, sender } = session;
    session.will = undefined;
    if (will) this.publishWill(sender, will);
  }
}
