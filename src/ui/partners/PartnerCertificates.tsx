import type { Partner } from '../../exchange/partners.js';
import { call, useAction } from '../api.js';
import { Failure } from '../components/basics.js';
import { FileDrop } from '../components/FileDrop.js';
import { Certificates, inBase64 } from '../routes/Certificates.js';
import { useMay } from '../session/context.js';

export function PartnerCertificates({ partner: { id, certificates } }: { partner: Partner }) {
  const adding = useAction(async (file: File) =>
    call('POST', `/partners/${id}/certificates`, { files: await inBase64([file]) }),
  );
  return (
    <>
      <Certificates items={certificates} />
      {useMay('admin') && (
        <FileDrop
          label="Zertifikat hinzufügen"
          hint="An ihm erkennen wir den Partner, und für ihn verschlüsseln wir. Vergleichen Sie den Fingerabdruck mit ihm am Telefon."
          disabled={adding.isPending}
          onFile={adding.mutate}
        />
      )}
      <Failure error={adding.error} title="Nicht hinzugefügt" />
    </>
  );
}
