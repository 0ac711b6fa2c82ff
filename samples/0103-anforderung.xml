<?xml version="1.0" encoding="UTF-8"?>
<!-- Fictional sample data. The Land looks for large pumps within 50 km of Wittenberge, ready in four hours. -->
<?xkat umkreisKm="50"?>
<xkat:datenaustausch.anforderung.0103 xmlns:xkat="http://bbk.bund.de/xkatastrophenhilfe/1.0" xmlns:gml="http://www.opengis.net/gml/3.2">
  <xkat:nachrichtenID>a21172fa-8d4d-4482-bc0c-25459b6cf01b</xkat:nachrichtenID>
  <xkat:erstellungsZeitpunkt>2026-12-10T03:12:00+01:00</xkat:erstellungsZeitpunkt>
  <xkat:sender>Demo-Land Brandenburg</xkat:sender>
  <xkat:empfaenger>Demo-Kreis Havelland</xkat:empfaenger>
  <xkat:faehigkeit>
    <xkat:istAutarkEinsetzbar>true</xkat:istAutarkEinsetzbar>
    <xkat:istDauerhaftVerfuegbar>false</xkat:istDauerhaftVerfuegbar>
    <xkat:vorlaufzeit>4</xkat:vorlaufzeit>
    <xkat:einsatzdauer>24</xkat:einsatzdauer>
    <xkat:bezeichnungskatalog><code>techn.SI.02</code></xkat:bezeichnungskatalog>
  </xkat:faehigkeit>
  <xkat:ressource>
    <xkat:mobileKomponente>
      <xkat:fahrzeugUndGeraet>
        <xkat:geraet>
          <xkat:leistungsmerkmal>
            <xkat:merkmalsname>Förderleistung</xkat:merkmalsname>
            <xkat:nominelleLeistung>5000</xkat:nominelleLeistung>
            <xkat:physikalischeEinheit>l/min</xkat:physikalischeEinheit>
          </xkat:leistungsmerkmal>
        </xkat:geraet>
      </xkat:fahrzeugUndGeraet>
    </xkat:mobileKomponente>
  </xkat:ressource>
  <xkat:standort>
    <xkat:ort>Wittenberge</xkat:ort>
    <xkat:postleitzahl>19322</xkat:postleitzahl>
    <xkat:land><code>DE-BB</code></xkat:land>
    <xkat:geometrie>
      <gml:Point gml:id="g1" srsName="urn:ogc:def:crs:EPSG::4326">
        <gml:pos>53.0 11.75</gml:pos>
      </gml:Point>
    </xkat:geometrie>
  </xkat:standort>
</xkat:datenaustausch.anforderung.0103>
