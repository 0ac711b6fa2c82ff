/** Where a sign-in at the provider begins and ends, for the node and its pages alike. */
export const START_PATH = '/api/v1/oidc/start';

export const CALLBACK_PATH = '/api/v1/oidc/callback';

/** The page that ends a sign-in in a window of its own. */
export const WINDOW_PATH = '/angemeldet';

/** The parameter that tells the pages why a sign-in has failed. It is a code, so that no link can put words on them. */
export const FAILURE_PARAMETER = 'anmeldung';

export const FAILURES = {
  OIDC_NOT_SET_UP: 'Für diesen Knoten ist kein Anmeldedienst eingerichtet.',
  OIDC_UNREACHABLE:
    'Der Anmeldedienst ist nicht erreichbar. Konten mit Passwort können sich weiter anmelden.',
  OIDC_STATE:
    'Diese Anmeldung ist abgelaufen oder wurde in einem anderen Fenster begonnen. Bitte versuchen Sie es noch einmal.',
  OIDC_DENIED: 'Der Anmeldedienst hat die Anmeldung abgelehnt, oder sie wurde abgebrochen.',
  OIDC_ANSWER:
    'Die Antwort des Anmeldedienstes ließ sich nicht bestätigen. Die Ursache steht im Protokoll des Dienstes.',
  OIDC_NO_GROUP:
    'Sie gehören zu keiner Gruppe, die Zugang zu diesem Knoten hat. Wenden Sie sich an die Administration.',
  OIDC_DISABLED: 'Ihr Konto ist auf diesem Knoten gesperrt.',
};

export type Failure = keyof typeof FAILURES;
