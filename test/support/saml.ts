import 'reflect-metadata';
import { X509CertificateGenerator } from '@peculiar/x509';
import { KeyObject, randomUUID } from 'node:crypto';
import { inflateRawSync } from 'node:zlib';
import { SignedXml } from 'xml-crypto';

export const SAML = 'urn:oasis:names:tc:SAML:2.0';
export const ISSUER = 'urn:example:directory';

const RSA = {
  name: 'RSASSA-PKCS1-v1_5',
  hash: 'SHA-256',
  modulusLength: 2048,
  publicExponent: new Uint8Array([1, 0, 1]),
};
const EXCLUSIVE = 'http://www.w3.org/2001/10/xml-exc-c14n#';

/** A new private key and its self-signed certificate, both as PEM. */
export async function newSigner(algorithm = RSA) {
  const keys = await crypto.subtle.generateKey(algorithm, true, ['sign', 'verify']);
  const options = { name: 'CN=Directory', keys, signingAlgorithm: algorithm };
  const certificate = await X509CertificateGenerator.createSelfSigned(options, crypto);
  const privateKey = KeyObject.from(keys.privateKey).export({ type: 'pkcs8', format: 'pem' });
  return { privateKey, certificate: certificate.toString('pem') };
}

/** What a provider reads from the URL that a browser is sent to. */
export function requestIn(url) {
  const { searchParams } = new URL(url);
  const xml = inflateRawSync(Buffer.from(searchParams.get('SAMLRequest'), 'base64')).toString();
  return {
    xml,
    relayState: searchParams.get('RelayState'),
    id: / ID="(.+?)"/.exec(xml)[1],
    callbackUrl: /AssertionConsumerServiceURL="(.+?)"/.exec(xml)[1],
    entityId: />([^<]+)<\/saml:Issuer>/.exec(xml)[1],
  };
}

export const inSeconds = (seconds) => new Date(Date.now() + seconds * 1000).toISOString();

/** An unsigned assertion that answers the request. `attributes` is a list of names, each followed by its values. */
export function assertionFor(request, options = {}) {
  const {
    nameId = randomUUID(),
    format = `${SAML}:nameid-format:persistent`,
    attributes = [['email', `${randomUUID()}@acme.example`]],
    issuer = ISSUER,
    audience = request.entityId,
    recipient = request.callbackUrl,
    inResponseTo = request.id,
    notBefore = inSeconds(0),
    notOnOrAfter = inSeconds(300),
    confirmedUntil = inSeconds(300),
  } = options;
  const statements = attributes.map(([name, ...values]) => {
    const elements = values.map((value) => `<AttributeValue>${value}</AttributeValue>`);
    return `<Attribute Name="${name}">${elements.join('')}</Attribute>`;
  });
  return `<Assertion xmlns="${SAML}:assertion" ID="_${randomUUID()}" Version="2.0" IssueInstant="${inSeconds(0)}">
    <Issuer>${issuer}</Issuer>
    <Subject>
      <NameID Format="${format}">${nameId}</NameID>
      <SubjectConfirmation Method="${SAML}:cm:bearer">
        <SubjectConfirmationData InResponseTo="${inResponseTo}" Recipient="${recipient}" NotOnOrAfter="${confirmedUntil}"/>
      </SubjectConfirmation>
    </Subject>
    <Conditions NotBefore="${notBefore}" NotOnOrAfter="${notOnOrAfter}">
      <AudienceRestriction><Audience>${audience}</Audience></AudienceRestriction>
    </Conditions>
    <AuthnStatement AuthnInstant="${inSeconds(0)}"/>
    <AttributeStatement>${statements.join('')}</AttributeStatement>
  </Assertion>`;
}

export function responseTo(request, content, status = 'Success') {
  return `<p:Response xmlns:p="${SAML}:protocol" ID="_${randomUUID()}" Version="2.0" IssueInstant="${inSeconds(0)}"
      Destination="${request.callbackUrl}" InResponseTo="${request.id}">
    <Issuer xmlns="${SAML}:assertion">${ISSUER}</Issuer>
    <p:Status><p:StatusCode Value="${SAML}:status:${status}"/></p:Status>
    ${content}
  </p:Response>`;
}

/** Signs the root element. The signature carries the signer's certificate, as a provider's does. */
export function sign(xml, { privateKey, certificate }, options = {}) {
  const {
    signatureAlgorithm = 'http://www.w3.org/2001/04/xmldsig-more#rsa-sha256',
    digestAlgorithm = 'http://www.w3.org/2001/04/xmlenc#sha256',
  } = options;
  const signature = new SignedXml({
    privateKey,
    publicCert: certificate,
    signatureAlgorithm,
    canonicalizationAlgorithm: EXCLUSIVE,
  });
  const transforms = ['http://www.w3.org/2000/09/xmldsig#enveloped-signature', EXCLUSIVE];
  signature.addReference({ xpath: '/*', transforms, digestAlgorithm });
  signature.computeSignature(xml, {
    location: { reference: "/*/*[local-name()='Issuer']", action: 'after' },
  });
  return signature.getSignedXml();
}
