import { capabilityCoded, findCapabilities } from '../../codelists/capabilities.js';
import { Button } from '../components/basics.js';
import { TextInput } from '../components/inputs.js';

const SUGGESTIONS = 7;

interface Props {
  chosen: string[];
  typed: string;
  onType: (typed: string) => void;
  onChange: (chosen: string[]) => void;
}

/** A typed word searches for all that it can mean; a suggestion narrows that to one capability or branch. */
export function CapabilityPicker({ chosen, typed, onType, onChange }: Props) {
  const suggestions = typed.trim().length > 1 ? findCapabilities(typed).slice(0, SUGGESTIONS) : [];
  return (
    <div className="capability-picker">
      <TextInput
        label="Fähigkeit"
        autoComplete="off"
        placeholder={chosen.length > 0 ? 'und außerdem …' : 'etwa Pumpe, Dekon, Notstrom'}
        value={typed}
        onChange={onType}
      />
      {suggestions.length > 0 && (
        <ul className="suggestions" aria-label="Vorschläge">
          {suggestions.map(({ code, label, above, codes }) => (
            <li key={code}>
              <button type="button" onClick={() => onChange([...chosen, code])}>
                {label}{' '}
                <span className="note">
                  {[...above, codes.length > 1 && `ganzer Bereich, ${codes.length} Fähigkeiten`]
                    .filter(Boolean)
                    .join(' › ')}
                </span>
              </button>
            </li>
          ))}
        </ul>
      )}
      <div className="row chips">
        {chosen.map((code) => {
          const label = capabilityCoded(code)?.label ?? `„${code}“`;
          return (
            <Button
              key={code}
              small
              aria-label={`${label} entfernen`}
              onClick={() => onChange(chosen.filter((other) => other !== code))}
            >
              {label} ×
            </Button>
          );
        })}
      </div>
    </div>
  );
}
