<?xml version="1.0" encoding="UTF-8"?>
<!-- Fictional sample data. The Land refuses a message in which a PLZ has lost its zero. -->
<xkat:datenaustausch.quittierung.fehler.0112 xmlns:xkat="http://bbk.bund.de/xkatastrophenhilfe/1.0">
  <xkat:nachrichtenID>069f6621-1212-4cb8-8564-0194c458050f</xkat:nachrichtenID>
  <xkat:erstellungsZeitpunkt>2026-12-02T11:20:00+01:00</xkat:erstellungsZeitpunkt>
  <xkat:sender>Demo-Land Brandenburg</xkat:sender>
  <xkat:empfaenger>Demo-Kreis Havelland</xkat:empfaenger>
  <xkat:fehlerhafteNachricht>a215d7e4-334c-45ad-a40b-19c7282d48e2</xkat:fehlerhafteNachricht>
  <xkat:fehlerhinweis>Zeile 14, /datenaustausch.0101/ressource1[1]/stammdaten/standort/postleitzahl, Datensatz „Notbrunnen Senftenberg“: Der Wert „1968“ ist nicht zulässig; erlaubt ist eine Postleitzahl aus genau fünf Ziffern.</xkat:fehlerhinweis>
</xkat:datenaustausch.quittierung.fehler.0112>
