import { expect } from 'chai';
import { differences } from '../../src/standard/index.js';
import { instantOf } from '../../src/standard/time.js';
import { amended, guid, resource, vehicle } from '../support/fixtures.js';

describe('comparing records', () => {
  const record = resource('TLF', {}, vehicle({ gewicht: '1400.0' }));

  it('sees no change in another way to write a number, a time or a GUID', () => {
    const other = amended(
      { ...record, ...vehicle({ gewicht: '01400' }) },
      { aktualisierungsstand: '2026-06-01T10:00:00', primaerschluessel: guid(record).toUpperCase() },
    );
    expect(differences(record, other)).to.eql([]);
  });

  it('names each changed field in German, with units, an empty element too', () => {
    const other = amended(
      { ...record, ...vehicle({ gewicht: '140.5' }, { loeschfahrzeug: {} }) },
      { bezeichnung: 'TLF 2', abkuerzung: '007' },
    );
    expect(
      differences(record, other).map(({ label, before, after }) => [label, before, after]),
    ).to.include.deep.members([
      ['Bezeichnung', 'TLF', 'TLF 2'],
      ['Abkürzung', null, '007'],
      ['Gewicht', '1.400,0 t', '140,5 t'],
      ['Löschfahrzeug', null, 'ja'],
    ]);
  });

  it('takes a time without a zone for German legal time', () => {
    const utc = (text) => new Date(instantOf(text)).toISOString();
    expect(
      [
        '2026-01-15T12:00:00',
        '2026-07-15T12:00:00',
        '2026-03-29T01:59:00',
        '2026-03-29T03:00:00',
        '2026-12-31T24:00:00',
      ].map(utc),
    ).to.eql([
      '2026-01-15T11:00:00.000Z',
      '2026-07-15T10:00:00.000Z',
      '2026-03-29T00:59:00.000Z',
      '2026-03-29T01:00:00.000Z',
      '2026-12-31T23:00:00.000Z',
    ]);
  });
});
