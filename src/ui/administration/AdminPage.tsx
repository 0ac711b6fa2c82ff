import type { ComponentProps } from 'react';
import { Link, useLocation } from 'wouter';
import { Page } from '../components/basics.js';

const PARTS = [
  ['/verwaltung', 'Eigene Angaben'],
  ['/verwaltung/konten', 'Konten'],
  ['/verwaltung/uebertragung', 'Übertragung'],
  ['/verwaltung/codelisten', 'Codelisten'],
  ['/verwaltung/karte', 'Karte'],
  ['/verwaltung/protokoll', 'Protokoll'],
  ['/verwaltung/datenschutz', 'Datenschutz'],
  ['/verwaltung/sicherung', 'Sicherung'],
  ['/verwaltung/pruefen', 'XML prüfen'],
] as const;

/** A page of the administration, below the links to the others. */
export function AdminPage(props: ComponentProps<typeof Page>) {
  const [path] = useLocation();
  return (
    <>
      <nav className="subnav" aria-label="Verwaltung">
        {PARTS.map(([href, text]) => (
          <Link key={href} href={href} aria-current={href === path ? 'page' : undefined}>
            {text}
          </Link>
        ))}
      </nav>
      <Page {...props} />
    </>
  );
}
