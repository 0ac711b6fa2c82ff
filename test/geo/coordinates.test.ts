import { expect } from 'chai';
import { parseCoordinates } from '../../src/geo/coordinates.js';
import { distanceKm } from '../../src/geo/position.js';
import { positionsOf } from '../../src/geo/systems.js';

const expectNear = (position, [lat, lon], metres) =>
  expect(distanceKm(position, { lat, lon }) * 1000, JSON.stringify(position)).to.be.below(metres);

// The expected positions come from PROJ 9.1's cs2cs, an implementation that shares no code with proj4js.
const KNOWN = [
  [4326, '52.51691 13.41466', [52.51691, 13.41466]],
  [4258, '48.1372 11.5756', [48.1372, 11.5756]],
  [25832, '356568 5645282', [50.9413007, 6.9584101]],
  [25833, '381587 5700059', [51.4393325, 13.2962792]],
  [31466, '5645400 2567400', [50.9399163, 6.9582983]],
  [31467, '5934000 3566000', [53.5333648, 9.9943246]],
  [31468, '5333000 4468000', [48.1342313, 11.5686348]],
  [31469, '5658000 5411500', [51.0503343, 13.7359312]],
];

describe('coordinate systems', () => {
  const place = (srsName, pos) => positionsOf({ Point: { srsName, pos } });

  for (const [code, pos, expected] of KNOWN) {
    it(`EPSG ${code} is placed by its URN, its URL, and its short name in either order`, () => {
      const swapped = pos.split(' ').reverse().join(' ');
      const forms = [
        [`urn:ogc:def:crs:EPSG::${code}`, pos],
        [`http://www.opengis.net/def/crs/EPSG/0/${code}`, `${pos} 35`],
        [`EPSG:${code}`, pos],
        [`EPSG:${code}`, swapped],
      ];
      for (const [srsName, written] of forms)
        expectNear(place(srsName, written)[0], expected, code > 30_000 ? 5 : 0.1);
    });
  }

  it('follow a URN even out of Germany, and CRS84 has longitude first', () => {
    expect(place('urn:ogc:def:crs:EPSG::4326', '13.4 52.5')).to.eql([{ lat: 13.4, lon: 52.5 }]);
    expect(place('urn:ogc:def:crs:OGC:1.3:CRS84', '13.4 52.5')).to.eql([{ lat: 52.5, lon: 13.4 }]);
    expect([place(undefined, '13.4 52.5'), place(undefined, '52.5 13.4')].flat()).to.eql([
      { lat: 52.5, lon: 13.4 },
      { lat: 52.5, lon: 13.4 },
    ]);
  });

  it('give no position for an unknown system or impossible numbers', () => {
    expect([
      place('EPSG:3857', '1491681 6893050'),
      place(undefined, '381587 5700059'),
      place('EPSG:25833', '1e300 -5'),
    ]).to.eql([[], [], []]);
  });
});

describe('typed coordinates', () => {
  const SAME_PLACE = [
    '51.4393, 13.2963',
    '51,4393 13,2963',
    '13.2963 51.4393',
    'N 51.4393° E 13.2963°',
    '51°26\'21.5"N 13°17\'46.7"O',
    '33U 381587 5700059',
    '33 381587E 5700059N',
    '33381587 5700059',
    '33U UT 81587 00059',
    '33uut8158700059',
    '51°26’21,5”N 13°17’46,7”O',
    'N 51° 26.358 E 013° 17.778',
    '51 26 21.5 N 13 17 46.7 E',
    '51.4393N13.2963E',
    '(51.4393, 13.2963)',
    'UTMREF 33U UT 8158 0005',
  ];
  for (const text of SAME_PLACE)
    it(`${text} is read`, () => expectNear(parseCoordinates(text), [51.4393, 13.2963], 12));

  it('may be Gauss-Krüger', () =>
    expectNear(parseCoordinates('R 4468000 H 5333000'), KNOWN.find(([code]) => code === 31468)[2], 5));

  it('are refused with the cause where they cannot be', () => {
    for (const [text, words] of [
      ['95 13', '-90 und 90'],
      ['381587 5700059', 'Zone fehlt'],
      ['52,6', 'Breite und Länge'],
      ['UT 8158 0005', 'eine Zone'],
      ['33U 5700059 381587', 'Ostwert steht zuerst'],
      ['33U UT 815 00', 'gerade Zahl'],
      ['33U II 81 00', 'UTMREF'],
      ["52°75' 13°10'", 'keine mögliche'],
    ]) {
      expect(() => parseCoordinates(text), text).to.throw(words);
    }
  });

  it('are not mistaken for a name or a PLZ', () =>
    expect(['Nauen', '14641', '14641 Nauen'].map(parseCoordinates)).to.eql([
      undefined,
      undefined,
      undefined,
    ]));
});
