import { Link } from 'wouter';
import type { Overview } from '../exchange/overview.js';
import { useGet } from './api.js';
import { Page, Section } from './components/basics.js';
import { Loaded } from './components/Loaded.js';

function Tile({ count, href, text, tone }: { count: number; href: string; text: string; tone: string }) {
  return (
    <Link href={href} className={count > 0 ? `tile tile-${tone}` : 'tile'}>
      <strong>{count.toLocaleString('de-DE')}</strong> {text}
    </Link>
  );
}

export function StartPage() {
  return (
    <Page title="Was wartet">
      <Loaded query={useGet<Overview>('/overview', { live: true })}>
        {({ toAnswer, toReview, toConfirm, failed, delayed, refused }) => (
          <div className="tiles">
            {toAnswer > 0 && (
              <Tile
                count={toAnswer}
                href="/eingang?state=open"
                text="Hilfeersuchen von Partnern"
                tone="danger"
              />
            )}
            <Tile
              count={toReview - toAnswer}
              href="/eingang?state=open"
              text="im Eingang zu prüfen"
              tone="warning"
            />
            <Tile
              count={toConfirm}
              href="/ausgang?state=draft"
              text="im Ausgang freizugeben"
              tone="warning"
            />
            <Tile count={failed} href="/ausgang?state=failed" text="nicht zugestellt" tone="danger" />
            {delayed > 0 && (
              <Tile
                count={delayed}
                href="/ausgang?state=confirmed"
                text="mit gestörter Zustellung"
                tone="danger"
              />
            )}
            {refused > 0 && (
              <Tile
                count={refused}
                href="/ausgang?state=refused"
                text="in den letzten 7 Tagen vom Partner abgewiesen"
                tone="danger"
              />
            )}
          </div>
        )}
      </Loaded>
      <Section title="Was möchten Sie tun?">
        <ul className="bullets">
          <li>
            <Link href="/suche">Hilfe in der Nähe finden:</Link> nach Fähigkeit und Ort suchen und bei Bedarf
            Partner anfragen.
          </li>
          <li>
            <Link href="/bestand">Daten an einen Partner senden:</Link> im Bestand auswählen, den Entwurf
            prüfen, freigeben.
          </li>
          <li>
            <Link href="/partner">Einen Partner auf den neuesten Stand bringen:</Link> beim Partner
            „Änderungen senden“ wählen.
          </li>
          <li>
            <Link href="/eingang">Daten eines Partners übernehmen:</Link> die Nachricht im Eingang öffnen und
            Datensätze auswählen.
          </li>
        </ul>
        <p className="note">
          Nichts verlässt diesen Knoten ohne Freigabe, und nichts gelangt ohne Prüfung in den Bestand.
        </p>
      </Section>
    </Page>
  );
}
