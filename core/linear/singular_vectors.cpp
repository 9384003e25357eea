#include "core/linear/singular_vectors.hpp"

#include <Eigen/SVD>

namespace arcfold {

SingularVectors singular_vectors(const Matrix& matrix) {
  const Index n = std::max(matrix.rows(), matrix.cols());
  if (n == 0 || !matrix.allFinite()) {
    return {Matrix::Constant(n, n, undefined), Vector::Constant(n, undefined),
            Matrix::Constant(n, n, undefined)};
  }
  Matrix square = Matrix::Zero(n, n);
  square.topLeftCorner(matrix.rows(), matrix.cols()) = matrix;
  const Eigen::JacobiSVD<Matrix, Eigen::NoQRPreconditioner> svd(square,
                                                                Eigen::ComputeFullU | Eigen::ComputeFullV);
  return {svd.matrixU(), svd.singularValues(), svd.matrixV()};
}

}  // namespace arcfold
