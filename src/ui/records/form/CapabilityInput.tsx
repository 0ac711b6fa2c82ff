import { useState } from 'react';
import { groupBy } from '../../../group-by.js';
import { branchesOf, CAPABILITY_BRANCHES } from '../../../standard/codes/capability-branches.js';
import { CAPABILITIES } from '../../../standard/codes/capabilities.js';
import { displayValue } from '../../../standard/display.js';
import type { Code } from '../../../standard/model/describe.js';
import { Button } from '../../components/basics.js';
import { Select } from '../../components/inputs.js';
import type { LeafProps } from './leaf-inputs.js';

const GROUPS = groupBy(Object.entries(CAPABILITIES), ([code]) =>
  branchesOf(code)
    .map((branch) => CAPABILITY_BRANCHES[branch])
    .join(' › '),
);

/** What stands in the list counts as chosen; the button only makes room for one more. */
export function CapabilityInput({ field, value, error, onChange }: LeafProps) {
  const all = (value ?? []) as Code[];
  const [current, setCurrent] = useState('');
  const listed = all.filter(({ code }) => code !== current);
  const choose = (code: string) => {
    setCurrent(code);
    onChange(code ? [...listed, { code }] : listed);
  };
  const groups = [...GROUPS].map(
    ([heading, entries]) =>
      [heading, entries.filter(([code]) => !listed.some((other) => other.code === code))] as const,
  );
  return (
    <div className="wide stack">
      {listed.length > 0 && <span className="kern-label">Fähigkeiten</span>}
      {listed.length > 0 && (
        <ul className="bullets" aria-label="Gewählte Fähigkeiten">
          {listed.map((item, index) => (
            <li key={index}>
              {displayValue(field, item)}{' '}
              <Button
                small
                weight="tertiary"
                aria-label={`${item.code} entfernen`}
                onClick={() => onChange(all.filter((other) => other !== item))}
              >
                Entfernen
              </Button>
            </li>
          ))}
        </ul>
      )}
      <Select
        label={listed.length > 0 ? 'Weitere Fähigkeit' : 'Fähigkeit'}
        error={error}
        options={[['', 'Bitte wählen']]}
        groups={groups}
        value={current}
        onChange={choose}
      />
      {current && (
        <div>
          <Button small onClick={() => setCurrent('')}>
            Noch eine Fähigkeit
          </Button>
        </div>
      )}
    </div>
  );
}
