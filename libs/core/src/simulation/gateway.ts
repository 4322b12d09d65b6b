import { ReadingsBuilder, type Readings } from '../readings/readings';
import { SIGNAL } from '../readings/signals';
import type { Sampling } from './installation';
import type { Random } from './random';
import type { Channel } from './sensors';
import { timeOf, type Stretch } from './truth';

const REPEAT_S = 60;
const PERIODS_S = { '1000hz': 0.001, '100hz': 0.01, '10hz': 0.1, '1hz': 1, hourly: 3600, daily: 86_400 };

export function sendsChangesOnly(sampling: Sampling): sampling is 'exception' | 'sparkplug' {
  return sampling === 'exception' || sampling === 'sparkplug';
}

/** How often the gateway looks at its sensors. */
export function drawPeriodS(sampling: Sampling, random: Random): number {
  return sendsChangesOnly(sampling) ? random.pick([0.05, 0.1, 0.25, 0.5, 1]) : PERIODS_S[sampling];
}

/** What a gateway sends that looks at these sensors once in each period. */
export function sample(channels: Channel[], sampling: Sampling, periodS: number, { fromS, toS }: Stretch): Readings {
  const builder = new ReadingsBuilder();
  const changesOnly = sendsChangesOnly(sampling);
  const repeatS = sampling === 'exception' ? REPEAT_S : Infinity;
  const senders = channels.map((channel) => ({ channel, signal: SIGNAL[channel.signal], value: NaN, atS: fromS }));

  for (let scan = 0; fromS + scan * periodS < toS; scan++) {
    const second = fromS + scan * periodS;
    for (const sender of senders) {
      const { channel } = sender;
      const value = channel.read(second + channel.skewS);
      if (changesOnly && Math.abs(value - sender.value) <= channel.deadBand && second - sender.atS < repeatS) continue;
      sender.value = value;
      sender.atS = second;
      builder.add(timeOf(channel.sharesTime ? second : second + channel.skewS), sender.signal, value);
    }
  }
  return builder.build();
}
