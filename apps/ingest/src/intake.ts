import { reaches } from '@cw/core/access/roles';
import { ArrivalOrder } from '@cw/core/payload/arrival';
import { Refusal, summary } from '@cw/core/payload/decoded';
import { decodeNative } from '@cw/core/payload/native';
import { noticeOf, refusalOf } from '@cw/core/payload/notice';
import { nativeTopic, parseNativeTopic, unknownCoupling } from '@cw/core/payload/topic';
import { Handover, type Message } from '@cw/runtime/handover/handover';
import { Lifetime } from '@cw/runtime/lifetime';
import { keepTrying } from '@cw/runtime/retry';
import { storable, type DeadLetter, type Verdict } from '@cw/store/dead-letters/dead-letters';
import { Injectable } from '@nestjs/common';
import type { Delivery } from './delivery';
import { DeadLetterWriter, letterOf } from './dead-letter-writer';
import { Registry } from './registry';
import { SourceIntake } from './sources/source-intake';

interface Address {
  site: string;
  couplingId: string;
}

/** Turns MQTT messages into readings for analysis, or into dead letters. */
@Injectable()
export class Intake {
  private readonly order = new ArrivalOrder();

  constructor(
    private readonly registry: Registry,
    private readonly handover: Handover,
    private readonly deadLetterWriter: DeadLetterWriter,
    private readonly sources: SourceIntake,
    private readonly lifetime: Lifetime,
  ) {}

  /** Resolves once every delivery is durable as one or the other. */
  async take(deliveries: Delivery[]): Promise<void> {
    const messages: Message[] = [];
    const letters: DeadLetter[] = [];
    const refuse = (delivery: Delivery, verdict: Verdict, address?: Address): void =>
      void letters.push(letterOf(delivery, verdict, address));
    const tell = ({ receivedAt: at, retained }: Delivery, { couplingId }: Address, verdict: Verdict): void => {
      if (!retained) messages.push({ couplingId, at, notice: { refusal: refusalOf(verdict) } });
    };
    const read = (delivery: Delivery, address: Address, known: boolean): void => {
      try {
        delivery.receivedAt = this.order.next(delivery.receivedAt);
        const decoded = decodeNative(delivery.payload, { at: delivery.receivedAt, retained: delivery.retained });
        this.order.take(delivery.receivedAt, decoded.untimed ?? 0);
        const usable = decoded.readings.times.length > 0;
        if (usable && !known) throw unknownCoupling(address);
        const notice = known ? noticeOf(decoded, delivery.retained) : undefined;
        if (usable || (notice && !notice.retained))
          messages.push({
            couplingId: address.couplingId,
            at: delivery.receivedAt,
            readings: decoded.readings,
            notice,
          });
        const fault = summary(decoded);
        if (fault) refuse(delivery, fault, address);
      } catch (error) {
        const verdict = error instanceof Refusal ? error : new Refusal('malformed', String(error));
        refuse(delivery, verdict, address);
        if (known) tell(delivery, address, verdict);
      }
    };

    const strangers: [Delivery, Address][] = [];
    const misaddressed: [Delivery, Address][] = [];
    const foreign: Delivery[] = [];
    for (const delivery of deliveries) {
      const address = parseNativeTopic(delivery.topic);
      if (!address) {
        if (!/^cw\/v1(\/|$)/.test(delivery.topic)) foreign.push(delivery);
        else refuse(delivery, { reason: 'bad-topic', message: 'Publish to cw/v1/{site}/{couplingId}.' });
      } else if (delivery.sender && !reaches(delivery.sender, address.site)) {
        refuse(delivery, {
          reason: 'forbidden',
          message: `The token "${delivery.sender.name}" is not for the site ${address.site}.`,
        });
        misaddressed.push([delivery, address]);
      } else if (this.registry.remembers(address.couplingId, address.site)) read(delivery, address, true);
      else strangers.push([delivery, address]);
    }
    const sourced = foreign.length > 0 ? this.sources.take(foreign) : undefined;
    // Its failure is taken up below, unless the look-up fails first.
    sourced?.catch(() => {});
    if (strangers.length + misaddressed.length > 0) {
      const ids = [...strangers, ...misaddressed].map(([, { couplingId }]) => storable(couplingId));
      const sites = await keepTrying('look up couplings', this.lifetime, () => this.registry.lookUp(ids));
      for (const [delivery, address] of strangers)
        read(delivery, address, sites.get(address.couplingId) === address.site);
      for (const [delivery, address] of [...strangers, ...misaddressed]) {
        // A sender that may not speak for the coupling's site must not raise an alert there either.
        const site = sites.get(address.couplingId);
        if (site === undefined || site === address.site || (delivery.sender && !reaches(delivery.sender, site)))
          continue;
        const message = `The topic names another site; publish to ${nativeTopic(site, address.couplingId)}.`;
        tell(delivery, address, { reason: 'unknown-coupling', message });
      }
    }
    await Promise.all([
      messages.length > 0 && this.handover.send(messages),
      letters.length > 0 && this.deadLetterWriter.add(letters),
      sourced,
    ]);
  }
}
