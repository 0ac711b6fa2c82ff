import guide from '../../docs/anleitung.md';
import { Page } from './components/basics.js';

/** The build turns our own guide into HTML, so that it is at hand without the internet. */
export function HelpPage() {
  return (
    <Page title="Anleitung für den Stab">
      <article className="guide" dangerouslySetInnerHTML={{ __html: guide }} />
    </Page>
  );
}
