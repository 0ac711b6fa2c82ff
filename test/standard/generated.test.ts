import { readFileSync } from 'node:fs';
import { expect } from 'chai';
import { XMLParser } from 'fast-xml-parser';
import { generateCodeLists } from '../../src/standard/generate/genericode.js';
import { generateXsd } from '../../src/standard/generate/xsd.js';
import { project } from '../support/needs.js';

describe('the generated files', () => {
  for (const [folder, files] of Object.entries({ xsd: generateXsd(), codelists: generateCodeLists() })) {
    it(`in ${folder}/ are what "npm run generate" writes`, () => {
      for (const [name, contents] of Object.entries(files))
        expect(readFileSync(project(`${folder}/${name}`), 'utf8'), name).to.equal(contents);
    });
  }

  it('give each of the 186 capabilities its place in the hierarchy', () => {
    const { Row } = new XMLParser().parse(readFileSync(project('codelists/faehigkeit.gc')))['gc:CodeList']
      .SimpleCodeList;
    const rows = Row.map(({ Value }) => Value.map(({ SimpleValue }) => SimpleValue));
    expect(rows).to.have.length(186);
    expect(rows).to.deep.include([
      'techn.SI.02',
      'Aufbau und Betrieb von Großpumpen',
      'techn',
      'Technische Hilfe',
      'techn.SI',
      'Sicherungsmaßnahmen',
    ]);
    for (const row of rows) expect(row, row[0]).to.have.length(row[0].startsWith('sonst') ? 4 : 6);
  });
});
