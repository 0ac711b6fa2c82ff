import { call } from '../api.js';
import { AskFirst } from '../components/Dialog.js';
import { records } from '../words.js';

export interface Renewal {
  renewed: number;
  skipped: number;
}

export function StillCorrect({ ids, done }: { ids: string[]; done?: (result: Renewal) => void }) {
  return (
    <AskFirst
      label="Weiterhin richtig"
      question={ids.length === 1 ? 'Stimmen die Angaben noch?' : `Stimmen diese ${records(ids.length)} noch?`}
      act={() => call<Renewal>('POST', '/record-renewals', { records: ids })}
      done={done}
    >
      <p>
        Der Stand wird auf heute gesetzt, und der Verlauf nennt Sie. Partner erfahren es mit „Änderungen
        senden“.{ids.length > 1 && ' Datensätze, die von Partnern stammen, bleiben unberührt.'}
      </p>
    </AskFirst>
  );
}
