export const PASSWORD = 'correct horse battery';

export const CREDENTIALS = 'credentials { accessToken client uid expiry tokenType }';

export const REGISTER = `mutation ($email: String!, $password: String!, $confirmUrl: String) {
  userRegister(email: $email, password: $password, passwordConfirmation: $password, confirmUrl: $confirmUrl) {
    authenticatable { id email } ${CREDENTIALS}
  }
}`;

export const LOGIN = `mutation ($email: String!, $password: String!) {
  userLogin(email: $email, password: $password) { authenticatable { id email } ${CREDENTIALS} }
}`;

export const LOGOUT = 'mutation { userLogout { authenticatable { email } } }';

export const CREATE_POST = `mutation ($input: PostCreateInput!) {
  postCreate(input: $input) { post { id userId title content category { name } } }
}`;
