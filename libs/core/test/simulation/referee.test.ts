import { Referee } from '@cw/core/simulation/referee';
import { timeOf } from '@cw/core/simulation/truth';

const RELEASE = { atS: 100, torque: 1, stoodAtS: 110, reengagedAtS: 150, shownBy: ['speeds'] };
const time = (second) => (second === null ? null : timeOf(second));
const trip = (from, to = null) => ({ at: time(from), reengagedAt: time(to), evidence: 'speed' });
const alert = (kind, from) => ({
  kind,
  subject: '',
  severity: 'critical',
  raisedAt: time(from),
  criticalAt: time(from),
  clearedAt: null,
});

/** Each look is a second and the findings that a user saw then. */
function mistakesOf(truth, ...looks) {
  const all = { trips: [RELEASE], defects: [], sensorFaults: [], warranted: [], backAtWorkS: [], ...truth };
  const referee = new Referee({ periodS: 1, truth: all });
  for (const [atS, ...seen] of looks) {
    const [alerts, disengagements] = [seen.filter(({ kind }) => kind), seen.filter(({ kind }) => !kind)];
    referee.see({ atS, findings: { alerts, disengagements } });
  }
  return referee.verdict().mistakes.map(({ kind, excused }) => (excused ? `excused ${kind}` : kind));
}

it('finds no fault with the truth', () => {
  expect(mistakesOf({}, [50], [102, trip(101)], [160, trip(101, 151)])).toEqual([]);
});

it('counts a trip as missed only if the readings show it', () => {
  expect(mistakesOf({}, [160])).toEqual(['missed-trip']);
  expect(mistakesOf({ trips: [{ ...RELEASE, shownBy: [] }] }, [160])).toEqual([]);
});

it('counts a false trip once, although it is withdrawn', () => {
  expect(mistakesOf({ trips: [] }, [20, trip(20)], [21, trip(20)], [22])).toEqual(['false-trip']);
});

it('counts an end before the re-engagement, although it is taken back', () => {
  expect(mistakesOf({}, [102, trip(101)], [106, trip(101, 105)], [107, trip(101)])).toEqual(['ended-while-open']);
  expect(mistakesOf({}, [102, trip(101)], [103], [107, trip(101)])).toEqual(['ended-while-open']);
  expect(mistakesOf({}, [120, trip(101, 105), trip(115)])).toEqual(['ended-while-open', 'false-trip']);
});

it('wants a job for a defect, and none without one', () => {
  const seized = {
    trips: [],
    defects: [{ kind: 'seized', shown: true, fromS: 100, toS: 150 }],
    warranted: [{ alert: 'failed-to-release', fromS: 90, toS: 150 }],
  };

  expect(mistakesOf(seized, [101, alert('failed-to-release', 99)])).toEqual([]);
  expect(mistakesOf(seized, [21, alert('failed-to-release', 20)], [160])).toEqual(['false-job', 'missed-defect']);
});

it('excuses a mistake only during a fault that the readings cannot give away', () => {
  const during = (recognisable) => ({ trips: [], sensorFaults: [{ fromS: 20, toS: 20, recognisable }] });

  expect(mistakesOf(during('never'), [20, trip(20)])).toEqual(['excused false-trip']);
  expect(mistakesOf(during('never'), [40, trip(40)])).toEqual(['false-trip']);
  expect(mistakesOf(during('at-once'), [20, trip(20)])).toEqual(['false-trip']);
  expect(mistakesOf(during('later'), [20, alert('wear', 20)], [21])).toEqual(['excused false-job']);
  expect(mistakesOf(during('later'), [20, alert('wear', 20)])).toEqual(['false-job']);
});
