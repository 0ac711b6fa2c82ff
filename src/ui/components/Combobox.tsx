import { useId, useState, type ComponentProps, type KeyboardEvent } from 'react';
import { TextInput } from './inputs.js';

export interface Suggestion {
  key: string;
  text: string;
  note?: string;
}

type Props<T> = ComponentProps<typeof TextInput> & {
  suggestions: readonly T[];
  onChoose: (suggestion: T) => void;
  /** Enter takes the first suggestion even if none is marked, rather than submitting the form. */
  firstOnEnter?: boolean;
};

const intoView = (list: HTMLElement | null): void => list?.scrollIntoView({ block: 'nearest' });

/** A text field with suggestions, for the arrow keys and Enter as well as for a finger. */
export function Combobox<T extends Suggestion>({
  suggestions,
  onChoose,
  firstOnEnter,
  onChange,
  ...input
}: Props<T>) {
  const id = useId();
  const [wanted, setWanted] = useState(false);
  const [marked, setMarked] = useState<string>();
  const open = wanted && suggestions.length > 0;
  const at = Math.max(
    suggestions.findIndex(({ key }) => key === marked),
    firstOnEnter ? 0 : -1,
  );
  const choose = (suggestion: T) => {
    setWanted(false);
    setMarked(undefined);
    onChoose(suggestion);
  };
  const onKeyDown = (event: KeyboardEvent) => {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    const current = suggestions[at];
    if (step) {
      const next = open ? (at < 0 && step < 0 ? -1 : at + step) % suggestions.length : 0;
      setWanted(true);
      setMarked(suggestions.at(next)?.key);
      document.getElementById(`${id}-${next}`)?.scrollIntoView({ block: 'nearest' });
    } else if (open && event.key === 'Enter' && current) choose(current);
    else if (open && event.key === 'Escape') setWanted(false);
    else return;
    event.preventDefault();
  };
  return (
    <div className={input.long ? 'combobox long' : 'combobox'}>
      <TextInput
        {...input}
        role="combobox"
        autoComplete="off"
        aria-autocomplete="list"
        aria-expanded={open}
        aria-controls={open ? id : undefined}
        aria-activedescendant={open && at >= 0 ? `${id}-${at}` : undefined}
        onKeyDown={onKeyDown}
        onFocus={() => setWanted(true)}
        onBlur={() => setWanted(false)}
        onChange={(text) => {
          setWanted(true);
          setMarked(undefined);
          onChange(text);
        }}
      />
      {open && (
        // Pressing must not take the focus from the field, which would close the list before the click.
        <ul
          id={id}
          ref={intoView}
          className="suggestions"
          role="listbox"
          aria-label="Vorschläge"
          onMouseDown={(event) => event.preventDefault()}
        >
          {suggestions.map((suggestion, index) => (
            <li
              key={suggestion.key}
              id={`${id}-${index}`}
              role="option"
              aria-selected={index === at}
              onClick={() => choose(suggestion)}
            >
              {suggestion.text} <span className="note">{suggestion.note}</span>
            </li>
          ))}
        </ul>
      )}
    </div>
  );
}
