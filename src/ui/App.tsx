import type { ComponentType } from 'react';
import { Link, Route, Switch, useLocation } from 'wouter';
import { ROLE_LABELS, type Role } from '../access/roles.js';
import type { Overview } from '../exchange/overview.js';
import { AdministrationPage } from './administration/AdministrationPage.js';
import { AuditPage } from './administration/AuditPage.js';
import { ApiError, call, useAction, useGet } from './api.js';
import { CodeListPage } from './code-lists/CodeListPage.js';
import { CodeListsPage } from './code-lists/CodeListsPage.js';
import { Failure, Page } from './components/basics.js';
import { Frame } from './Frame.js';
import { ImportPage } from './imports/ImportPage.js';
import { ImportsPage } from './imports/ImportsPage.js';
import { WordsPage } from './imports/WordsPage.js';
import { InboxPage } from './inbox/InboxPage.js';
import { InboxEntryPage } from './inbox/InboxEntryPage.js';
import { ComposePage } from './outbox/ComposePage.js';
import { OutboxMessagePage } from './outbox/OutboxMessagePage.js';
import { OutboxPage } from './outbox/OutboxPage.js';
import { EditPartnerPage, NewPartnerPage } from './partners/PartnerForm.js';
import { PartnerPage } from './partners/PartnerPage.js';
import { PartnersPage } from './partners/PartnersPage.js';
import { EditRecordPage, NewRecordPage } from './records/form/RecordFormPages.js';
import { RecordPage } from './records/RecordPage.js';
import { RecordsPage } from './records/RecordsPage.js';
import { BoardPage } from './requests/BoardPage.js';
import { NewRequestPage } from './requests/NewRequestPage.js';
import { RequestsPage } from './requests/RequestsPage.js';
import { SearchPage } from './search/SearchPage.js';
import { AccountPage } from './session/AccountPage.js';
import { useMay, useSession } from './session/context.js';
import { StartPage } from './StartPage.js';

function Navigation() {
  const [path] = useLocation();
  const {
    toReview = 0,
    toConfirm = 0,
    failed = 0,
    delayed = 0,
  } = useGet<Overview>('/overview', { live: true }).data ?? {};
  const entries: [href: string, text: string, waiting?: number][] = [
    ['/', 'Start'],
    ['/suche', 'Suche'],
    ['/anfragen', 'Anfragen'],
    ['/bestand', 'Bestand'],
    ['/eingang', 'Eingang', toReview],
    ['/ausgang', 'Ausgang', toConfirm + failed + delayed],
    ['/partner', 'Partner'],
  ];
  if (useMay('editor')) entries.splice(4, 0, ['/import', 'Import']);
  if (useMay('admin')) entries.push(['/verwaltung', 'Verwaltung']);
  return (
    <nav aria-label="Hauptnavigation">
      {entries.map(([href, text, waiting]) => (
        <Link
          key={href}
          href={href}
          aria-current={`/${path.split('/')[1] ?? ''}` === href ? 'page' : undefined}
        >
          {text}
          {Boolean(waiting) && (
            <span className="count">
              {waiting}
              <span className="kern-sr-only"> offen</span>
            </span>
          )}
        </Link>
      ))}
    </nav>
  );
}

/** A page that only a role can use. The node would refuse the others anyway; this spares them the typing. */
function only<Props extends object>(role: Role, Guarded: ComponentType<Props>) {
  return function Checked(props: Props) {
    return useMay(role) ? (
      <Guarded {...props} />
    ) : (
      <Page title={`Dafür brauchen Sie die Rolle „${ROLE_LABELS[role]}“`} back={['/', 'Start']} />
    );
  };
}

const EDITOR = {
  NewRequest: only('editor', NewRequestPage),
  NewRecord: only('editor', NewRecordPage),
  EditRecord: only('editor', EditRecordPage),
  Compose: only('editor', ComposePage),
  Imports: only('editor', ImportsPage),
  Import: only('editor', ImportPage),
  Words: only('editor', WordsPage),
};
const ADMIN = {
  NewPartner: only('admin', NewPartnerPage),
  EditPartner: only('admin', EditPartnerPage),
  Administration: only('admin', AdministrationPage),
  Audit: only('admin', AuditPage),
  CodeLists: only('admin', CodeListsPage),
  CodeList: only('admin', CodeListPage),
};

export function App() {
  const { name, nodeName } = useSession();
  const [path] = useLocation();
  const signOut = useAction(async () => {
    await call('DELETE', '/session').catch((error: unknown) => {
      if (!(error instanceof ApiError && error.problem.status === 401)) throw error;
    });
    // A fresh load leaves nothing of the registry in the page for the next person.
    sessionStorage.clear();
    location.assign('/');
    return new Promise<never>(() => undefined);
  });
  const account = (
    <div className="row">
      <Link href="/konto">{name}</Link>
      <button type="button" onClick={() => signOut.mutate()}>
        Abmelden
      </button>
    </div>
  );
  return (
    <Frame nodeName={nodeName} account={account} navigation={<Navigation />}>
      <Failure error={signOut.error} title="Sie sind noch angemeldet" />
      <Switch key={path}>
        <Route path="/" component={StartPage} />
        <Route path="/suche" component={SearchPage} />
        <Route path="/anfragen" component={RequestsPage} />
        <Route path="/anfragen/neu" component={EDITOR.NewRequest} />
        <Route path="/anfragen/:id" component={BoardPage} />
        <Route path="/bestand" component={RecordsPage} />
        <Route path="/bestand/neu" component={EDITOR.NewRecord} />
        <Route path="/bestand/:id" component={RecordPage} />
        <Route path="/bestand/:id/bearbeiten" component={EDITOR.EditRecord} />
        <Route path="/import" component={EDITOR.Imports} />
        <Route path="/import/woerter" component={EDITOR.Words} />
        <Route path="/import/:id" component={EDITOR.Import} />
        <Route path="/eingang" component={InboxPage} />
        <Route path="/eingang/:id" component={InboxEntryPage} />
        <Route path="/ausgang" component={OutboxPage} />
        <Route path="/ausgang/neu" component={EDITOR.Compose} />
        <Route path="/ausgang/:id" component={OutboxMessagePage} />
        <Route path="/partner" component={PartnersPage} />
        <Route path="/partner/_neu" component={ADMIN.NewPartner} />
        <Route path="/partner/:id" component={PartnerPage} />
        <Route path="/partner/:id/bearbeiten" component={ADMIN.EditPartner} />
        <Route path="/verwaltung" component={ADMIN.Administration} />
        <Route path="/verwaltung/protokoll" component={ADMIN.Audit} />
        <Route path="/verwaltung/codelisten" component={ADMIN.CodeLists} />
        <Route path="/verwaltung/codelisten/:id" component={ADMIN.CodeList} />
        <Route path="/konto" component={AccountPage} />
        <Route path="/einrichten" component={StartPage} />
        <Route>
          <Page title="Diese Seite gibt es nicht" back={['/', 'Start']} />
        </Route>
      </Switch>
    </Frame>
  );
}
