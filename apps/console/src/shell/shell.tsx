import type { VNode } from 'preact';
import { useEffect, useErrorBoundary, useRef } from 'preact/hooks';
import { ActiveAlerts, CurrentAlerts, isWaiting, mostUrgentFirst } from '../alerts/active';
import { useCell } from '../api/cell';
import { get, getAll, send, signedIn } from '../api/http';
import { connection, followEvents } from '../api/live';
import type { Alert, AlertGroup, Answer, Person } from '../api/types';
import { useData } from '../api/use-data';
import { Rules, useRuleBook } from '../rules/rule-book';
import { atLeast } from '../session/roles';
import { dateTime } from '../text/times';
import { Button } from '../widgets/actions';
import { pageTitle } from '../widgets/page';
import { Severity } from '../widgets/status';
import { pageFor, SECTIONS } from './pages';
import { useRoute, type Route } from './route';

export function Shell({ person }: { person: Person }): VNode {
  const route = useRoute();
  const address = route.parts.join('/');
  const main = useRef<HTMLElement>(null);
  const link = useCell(connection);
  const alerts = useData(() => getAll<Alert>('v1/alerts', { state: 'active' }), [], { everyS: 10 });
  const current = useData(() => getAll<AlertGroup>('v1/alerts/summary'), [], { everyS: 10 });
  // They change only with an upgrade, which a screen on the wall stays open through.
  const rules = useData(() => get<Answer<'/v1/rules'>>('v1/rules'), [], { everyS: 300, onChange: false });
  const waiting = (current.value ?? []).filter(isWaiting).sort(mostUrgentFirst);
  const title = useCell(pageTitle);
  const broken = link.state === 'lost' || link.state === 'degraded';

  useEffect(() => followEvents(), []);
  useEffect(() => {
    scrollTo(0, 0);
    main.current?.focus({ preventScroll: true });
  }, [address]);
  useEffect(() => {
    document.title = `${broken ? 'NOT LIVE · ' : waiting.length > 0 ? `(${waiting.length}) ` : ''}${title} · Coupling Watch`;
    return () => void (document.title = 'Coupling Watch');
  }, [title, waiting.length, broken]);

  async function signOut(): Promise<void> {
    await send('DELETE', 'session');
    signedIn.set(null);
  }

  return (
    <ActiveAlerts.Provider value={alerts}>
      <Rules.Provider value={rules}>
        <header class="top">
          <a class="brand" href="#/">
            <img src="icon.svg" alt="" /> Coupling Watch
          </a>
          <nav aria-label="Main">
            {SECTIONS.filter(({ role }) => atLeast(role)).map(({ label, pages }) => (
              <a
                key={label}
                href={`#/${pages[0]}`}
                aria-current={pages.includes(route.parts[0] ?? '') ? 'page' : undefined}
              >
                {label}
              </a>
            ))}
          </nav>
          <div class="who">
            <span class={`connection ${link.state}`}>
              {link.state === 'live' ? 'Live' : broken ? 'Not live' : 'Connecting'}
            </span>
            <a href="#/account">{person.name}</a>
            <Button label="Sign out" run={signOut} />
          </div>
        </header>
        <aside class="banners" aria-label="Needs attention">
          {'since' in link && (
            <p class="lost-banner" role="alert">
              <strong>{link.state === 'lost' ? 'Live connection lost' : 'The service is not fully working'}</strong>
              <span>Since {dateTime(link.since, 'seconds')}. What you see may be out of date. Trying again…</span>
            </p>
          )}
          <div aria-live="polite">{waiting.length > 0 && <Annunciator waiting={waiting} />}</div>
        </aside>
        <main ref={main} tabIndex={-1} class={broken ? 'stale' : undefined}>
          <CurrentAlerts.Provider value={current}>
            <Content key={address} route={route} />
          </CurrentAlerts.Provider>
        </main>
      </Rules.Provider>
    </ActiveAlerts.Provider>
  );
}

/** On every page, so that nobody misses a trip while planning or reading a chart. */
function Annunciator({ waiting }: { waiting: AlertGroup[] }): VNode {
  const [{ severity, coupling, kind, state }] = waiting;
  const { labelOf } = useRuleBook();
  return (
    <a class={`annunciator ${severity}`} href="#/alerts">
      <Severity level={severity} />
      <strong>
        {coupling}: {labelOf(kind).toLowerCase()} {state === 'cleared' && '(cleared)'}
      </strong>
      <span>
        {waiting.length} {waiting.length === 1 ? 'alert' : 'alerts'} to acknowledge
      </span>
    </a>
  );
}

/** A fault in one page leaves the banners working. */
function Content({ route }: { route: Route }): VNode {
  const [error] = useErrorBoundary((error) => console.error(error)) as [Error | undefined, unknown];
  if (!error) return pageFor(route);
  return (
    <p class="problem" role="alert">
      This page cannot be shown ({error.message}). Reload to try again.
    </p>
  );
}
